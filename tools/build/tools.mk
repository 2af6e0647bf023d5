# SPDX-License-Identifier: GPL-2.0-only

TOOLS := linescan seg7 depthcam ccdcam
# The packages, as pkg-config knows them. libcsv is in no such package.
libopto-packages := libgpiod libiio yaml-0.1
linescan-packages := jansson libpng libmosquitto libsystemd
seg7-packages := jansson
depthcam-packages := jansson libpng yaml-0.1 zlib
ccdcam-packages := jansson libpng cfitsio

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
PACKAGES = $(sort $(foreach part,libopto $(TOOLS),$($(part)-packages)))

C_DIALECT = -std=gnu11 $(WARNINGS) -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	-DOPTO_VERSION='"$(VERSION)"' -Iinclude -Itools -MMD -MP
COMPILE = $(CC) $(TARGET_FLAGS) $(C_DIALECT) $(OBJECT_FLAGS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(TARGET_FLAGS) $(CFLAGS) $(LDFLAGS)

objects = $(patsubst %.c,$(OUT)/obj/%.o,$(1))
# Those of these packages. A program loads only the ones that it calls.
libraries = -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(1) 2>/dev/null) -lcsv -lm -pthread

LIB_SOURCES := $(wildcard tools/lib/opto/*/*.c)
CLI_SOURCES := $(wildcard tools/lib/cli/*.c)
SONAME := libopto.so.1
LIBRARY_FILE := $(SONAME).1.0

tools: $(TOOLS:%=$(OUT)/bin/%) $(OUT)/lib/$(SONAME)

.PHONY: check-libraries
check-libraries:
	@$(PKG_CONFIG) --exists $(PACKAGES) && \
	$(CC) $(TARGET_FLAGS) $(CPPFLAGS) -E -include csv.h -x c /dev/null >/dev/null || { \
		echo "The tools need pkg-config and the development files of: $(PACKAGES) libcsv."; \
		echo "On Debian, tools/build/packages native installs them."; exit 1; } >&2
	@$(PKG_CONFIG) --exists 'libiio < 1' || { \
		echo "The tools need libiio 0.x. This is $$($(PKG_CONFIG) --modversion libiio), whose interface differs."; \
		echo "Install 0.26, and name its directory in PKG_CONFIG_PATH; or run make modules alone."; \
		exit 1; } >&2

$(OUT)/obj/%.o: %.c Makefile | check-libraries
	$(say) CC $<
	$(Q)mkdir -p $(@D)
	$(Q)$(COMPILE) $(shell $(PKG_CONFIG) --cflags $(PACKAGES) 2>/dev/null) -c -o $@ $<

$(OUT)/obj/tools/lib/opto/%.o: OBJECT_FLAGS += -fPIC -fno-semantic-interposition
$(OUT)/obj/tools/lib/opto/%.o $(OUT)/obj/tools/depthcam/%.o $(OUT)/obj/tools/ccdcam/%.o: \
	OBJECT_FLAGS += -fno-math-errno -ftree-vectorize -fvect-cost-model=dynamic

# A CPU may lack AVX2 or NEON, so only these files use them, after a check. GCC gives vectors of
# floats to 32-bit NEON, which has no denormals, only as an unsafe optimisation.
machine = $(shell $(CC) -dumpmachine)
$(OUT)/obj/tools/lib/opto/vector/avx2.o: \
	OBJECT_FLAGS += $(if $(filter x86_64-%,$(machine)),-mavx2 -mfma)
$(OUT)/obj/tools/lib/opto/vector/neon.o: \
	OBJECT_FLAGS += $(if $(filter arm%hf,$(machine)),-march=armv7-a -mfpu=neon \
		-funsafe-math-optimizations -fno-associative-math -fno-reciprocal-math)

# A thread that waits for a silent board can outlive its handle, so the code must stay loaded.
$(OUT)/lib/$(SONAME): $(call objects,$(LIB_SOURCES)) tools/lib/opto/libopto.map
	$(say) LD $@
	$(Q)mkdir -p $(@D)
	$(Q)$(LINK) -shared -Wl,-soname,$(SONAME),-z,defs,-z,nodelete \
		-Wl,--version-script,$(filter %.map,$^) -o $@ $(filter %.o,$^) \
		$(call libraries,$(libopto-packages))
	$(Q)ln -sf $(SONAME) $(@D)/libopto.so

# The file formats and the arithmetic that the tools need besides the public header. Nothing here
# reaches a device or makes a result, so a tool that goes round the header does not link.
PRIVATE_SOURCES := $(wildcard $(addprefix tools/lib/opto/,base/*.c vector/*.c formats/*.c)) \
	$(addprefix tools/lib/opto/,$(addsuffix .c, \
		$(addprefix line/,config correction dark edges hex mean recording recording-csv \
			recording-npy scale shadow wavelengths) \
		$(addprefix ccd/,black defects gains) \
		$(addprefix depth/,array calibration calibration-file lens lens-entries lens-file \
			maths noise notes plausible raw rays source sum)))

$(OUT)/obj/libprivate.a: $(call objects,$(PRIVATE_SOURCES))
$(OUT)/obj/libopto.a: $(call objects,$(LIB_SOURCES))
$(OUT)/obj/libcli.a: $(call objects,$(CLI_SOURCES))
$(OUT)/obj/libprivate.a $(OUT)/obj/libopto.a $(OUT)/obj/libcli.a:
	$(say) AR $@
	$(Q)rm -f $@ && $(AR) rcs $@ $^

# A tool finds the library beside its own directory, in the build and under any prefix.
FIND_LIBRARY := -Wl,-rpath,'$$ORIGIN/../lib'

define tool-rule
$(OUT)/bin/$(1): $(call objects,$(wildcard tools/$(1)/*.c)) \
		$(OUT)/obj/libcli.a $(OUT)/obj/libprivate.a $(OUT)/lib/$(SONAME)
	$$(say) LD $$@
	$$(Q)mkdir -p $$(@D)
	$$(Q)$$(LINK) $$(FIND_LIBRARY) -o $$@ $$^ $$(call libraries,$($(1)-packages))
endef
$(foreach tool,$(TOOLS),$(eval $(call tool-rule,$(tool))))

-include $(shell find $(OUT)/obj -name '*.d' 2>/dev/null)
