# SPDX-License-Identifier: GPL-2.0-only
#
# The manual pages are made from the tools' --help. A cross build cannot run its
# own tools, so it builds them for the host too, unless HOST_TOOLS has them.

HOSTCC ?= cc
MAN_DIR := $(OUT)/man
MANUALS := $(TOOLS:%=$(MAN_DIR)/%.1)

ifeq ($(CROSS_COMPILE),)
HOST_TOOLS := $(OUT)/bin
endif

.PHONY: manuals
ifneq ($(HOST_TOOLS),)
manuals: $(MANUALS)

$(MANUALS): $(MAN_DIR)/%.1: $(HOST_TOOLS)/% tools/packaging/make-manual
	$(say) MAN $@
	$(Q)mkdir -p $(@D)
	$(Q)tools/packaging/make-manual $< >$@
else
manuals:
	+$(Q)unset PKG_CONFIG_PATH PKG_CONFIG_LIBDIR PKG_CONFIG_SYSROOT_DIR; \
	if pkg-config --exists $(PACKAGES); then \
		$(MAKE) OUT=$(OUT)/host MAN_DIR=$(MAN_DIR) CROSS_COMPILE= SYSROOT= CC=$(HOSTCC) \
			AR=ar PKG_CONFIG=pkg-config CFLAGS= CPPFLAGS= LDFLAGS= manuals; \
	else \
		echo "Leaving out the manual pages: the host lacks one of $(PACKAGES)." >&2; \
	fi
endif

# The reference imports the Python module, which loads the library.
.PHONY: html
html:
	@tools/build/packages html
	+$(Q)$(MAKE) $(OUT)/lib/$(SONAME)
	$(say) SPHINX $(BUILD)/html
	$(Q)LD_LIBRARY_PATH=$(OUT)/lib PYTHONPATH=tools/lib/python:Documentation/sphinx \
		/usr/bin/python3 -B -m sphinx -q -E -W --keep-going -c Documentation/sphinx \
		-d $(BUILD)/doctrees Documentation $(BUILD)/html
