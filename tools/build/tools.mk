# SPDX-License-Identifier: GPL-2.0-only

TOOLS := linescan seg7 depthcam ccdcam
depthcam-packages := libiio libpng yaml-0.1
ccdcam-packages := libiio libpng cfitsio
linescan-packages := libiio libpng

ifneq ($(CROSS_COMPILE),)
CC := $(CROSS_COMPILE)gcc
AR := $(CROSS_COMPILE)ar
endif

# SYSROOT holds the libraries of a cross build.
ifneq ($(SYSROOT),)
PKG_CONFIG ?= PKG_CONFIG_SYSROOT_DIR=$(SYSROOT) \
	PKG_CONFIG_LIBDIR=$(SYSROOT)/usr/lib/$(shell $(CC) -dumpmachine)/pkgconfig pkg-config
TARGET_FLAGS := --sysroot=$(SYSROOT)
endif
PKG_CONFIG ?= pkg-config

CFLAGS ?= -O2 -g
# A newer compiler's warnings must not stop a user's build; the tests set -Werror.
WARNINGS := -Wall -Wextra -Wno-unused-parameter -Wshadow -Wmissing-prototypes $(WERROR)
PACKAGES = $(sort $(foreach tool,$(TOOLS),$($(tool)-packages)))

C_DIALECT = -std=gnu11 $(WARNINGS) -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	-DOPTO_VERSION='"$(VERSION)"' -Iinclude -Itools -MMD -MP
COMPILE = $(CC) $(TARGET_FLAGS) $(C_DIALECT) $(OBJECT_FLAGS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(TARGET_FLAGS) $(CFLAGS) $(LDFLAGS)

objects = $(patsubst %.c,$(OUT)/obj/%.o,$(1))

LIB_SOURCES := $(wildcard tools/lib/*.c)

tools: $(TOOLS:%=$(OUT)/bin/%)
tools: $(call objects,$(wildcard tools/lib/opto/*.c tools/lib/opto/*/*.c))

.PHONY: check-libraries
check-libraries:
	@$(PKG_CONFIG) --exists $(PACKAGES) || { \
		echo "The tools need pkg-config and the development files of: $(PACKAGES)."; \
		echo "On Debian, tools/build/packages native installs them."; exit 1; } >&2
	@$(PKG_CONFIG) --exists 'libiio < 1' || { \
		echo "The tools need libiio 0.x. This is $$($(PKG_CONFIG) --modversion libiio), whose interface differs."; \
		echo "Install 0.26, and name its directory in PKG_CONFIG_PATH; or run make modules alone."; \
		exit 1; } >&2

$(OUT)/obj/%.o: %.c Makefile | check-libraries
	$(say) CC $<
	$(Q)mkdir -p $(@D)
	$(Q)$(COMPILE) $(shell $(PKG_CONFIG) --cflags $(PACKAGES) 2>/dev/null) -c -o $@ $<

# 32-bit ARM may lack NEON, so only this file uses it, after a check.
$(OUT)/obj/tools/depthcam/phase-neon.o: \
	TARGET_FLAGS += $(if $(filter arm-%hf,$(shell $(CC) -dumpmachine)),-march=armv7-a -mfpu=neon)
$(OUT)/obj/tools/depthcam/%.o $(OUT)/obj/tools/ccdcam/%.o: \
	TARGET_FLAGS += -fno-math-errno -ftree-vectorize -fvect-cost-model=dynamic

$(OUT)/obj/tools/lib/opto/%.o: OBJECT_FLAGS += -fPIC -fno-semantic-interposition
$(OUT)/obj/tools/lib/opto/%.o: \
	OBJECT_FLAGS += -fno-math-errno -ftree-vectorize -fvect-cost-model=dynamic

# A CPU may lack AVX2 or NEON, so only these files use them, after a check. GCC gives vectors of
# floats to 32-bit NEON, which has no denormals, only as an unsafe optimisation.
machine = $(shell $(CC) -dumpmachine)
$(OUT)/obj/tools/lib/opto/vector/avx2.o: \
	OBJECT_FLAGS += $(if $(filter x86_64-%,$(machine)),-mavx2 -mfma)
$(OUT)/obj/tools/lib/opto/vector/neon.o: \
	OBJECT_FLAGS += $(if $(filter arm%hf,$(machine)),-march=armv7-a -mfpu=neon \
		-funsafe-math-optimizations -fno-associative-math -fno-reciprocal-math)

$(OUT)/obj/libopto.a: $(call objects,$(LIB_SOURCES))
	$(say) AR $@
	$(Q)rm -f $@ && $(AR) rcs $@ $^

define tool-rule
$(OUT)/bin/$(1): $(call objects,$(wildcard tools/$(1)/*.c)) $(OUT)/obj/libopto.a
	$$(say) LD $$@
	$$(Q)mkdir -p $$(@D)
	$$(Q)$$(LINK) -o $$@ $$^ -lm -pthread \
		$(if $($(1)-packages),$$(shell $$(PKG_CONFIG) --libs $($(1)-packages) 2>/dev/null))
endef
$(foreach tool,$(TOOLS),$(eval $(call tool-rule,$(tool))))

-include $(shell find $(OUT)/obj -name '*.d' 2>/dev/null)
