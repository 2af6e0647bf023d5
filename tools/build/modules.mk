# SPDX-License-Identifier: GPL-2.0-only
#
# Before 6.13 kbuild writes next to the sources, so it is given a tree of links.

KRELEASE = $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' \
	$(KDIR)/include/generated/utsrelease.h 2>/dev/null)
MODULES_DIR = $(abspath $(OUT))/modules/$(KRELEASE)

# $(call link-tree,DIRECTORY,SOURCES)
link-tree = mkdir -p $(1) && find $(1) -xtype l -delete && cp -rsf $(abspath $(2)) $(1)
# $(call kbuild,DIRECTORY). Debian's headers cannot make BTF without vmlinux.
kbuild = $(MAKE) -C $(KDIR) M=$(1) CONFIG_DEBUG_INFO_BTF_MODULES=

# A driver that does not build is left out, with a warning. With STRICT=1 it is an error.
modules:
	+$(Q)config=$$(tools/build/select-drivers $(KDIR)) && \
		$(call link-tree,$(MODULES_DIR),Kbuild drivers include) || exit; \
	$(call kbuild,$(MODULES_DIR)) $$config modules && exit; \
	[ "$(STRICT)" != 1 ] && \
		config=$$(tools/build/try-drivers $(KDIR) $(MODULES_DIR) $$config) && \
		$(call kbuild,$(MODULES_DIR)) $$config modules

# The simulated board's own module
.PHONY: board-module
board-module:
	$(Q)$(call link-tree,$(MODULES_DIR)-sim,tools/simboard/board)
	+$(Q)$(call kbuild,$(MODULES_DIR)-sim/board) modules
