# SPDX-License-Identifier: GPL-2.0-only
#
# The INDI driver. Most users have no telescope, so "make" builds it only where libindi is there.

INDI_DRIVER := $(OUT)/bin/indi_opto_ccd
INDI_OBJECTS := $(patsubst %,$(OUT)/obj/%.o,$(basename $(wildcard tools/indi/*.c tools/indi/*.cpp)))
LEAST_LIBINDI := 1.9.9
HAS_INDI = $(shell $(PKG_CONFIG) --atleast-version=$(LEAST_LIBINDI) libindi 2>/dev/null && \
	command -v $(CXX))
# KStars looks for its drivers' lists only there, whatever PREFIX is.
INDI_DATA_DIR ?= /usr/share/indi

ifneq ($(CROSS_COMPILE),)
CXX := $(CROSS_COMPILE)g++
endif
CXXFLAGS ?= $(CFLAGS)

.PHONY: indi install-indi uninstall-indi check-indi
indi: $(INDI_DRIVER)

check-indi:
	@[ "$(HAS_INDI)" ] || { \
		echo "The INDI driver needs $(CXX) and the files of libindi $(LEAST_LIBINDI) or later."; \
		echo "On Debian, tools/build/packages indi installs them."; exit 1; } >&2

$(OUT)/obj/tools/indi/%.o: tools/indi/%.cpp Makefile | check-indi
	$(say) CXX $<
	$(Q)mkdir -p $(@D)
	$(Q)$(CXX) $(TARGET_FLAGS) -std=gnu++17 -Wall -Wextra $(WERROR) -Itools -MMD -MP \
		-DOPTO_VERSION='"$(VERSION)"' $(CPPFLAGS) $(CXXFLAGS) \
		$(patsubst -I%,-isystem %,$(filter -I%/libindi,$(shell $(PKG_CONFIG) --cflags libindi))) \
		-c -o $@ $<

$(INDI_DRIVER): $(INDI_OBJECTS) $(OUT)/lib/$(SONAME)
	$(say) LD $@
	$(Q)mkdir -p $(@D)
	$(Q)$(CXX) $(TARGET_FLAGS) $(CXXFLAGS) $(LDFLAGS) $(FIND_LIBRARY) -o $@ $^ -Wl,--as-needed \
		$(shell $(PKG_CONFIG) --libs libindi cfitsio) -lindidriver -pthread

install-indi: $(INDI_DRIVER)
	install -D -t $(DESTDIR)$(PREFIX)/bin $<
	install -D -m 644 -t $(MAN_DEST) tools/indi/indi_opto_ccd.1
	sed 's|@VERSION@|$(basename $(VERSION))|' tools/indi/indi_opto.xml.in | \
		install -D -m 644 /dev/stdin $(DESTDIR)$(INDI_DATA_DIR)/indi_opto.xml

uninstall-indi:
	rm -f $(DESTDIR)$(PREFIX)/bin/indi_opto_ccd $(MAN_DEST)/indi_opto_ccd.1 \
		$(DESTDIR)$(INDI_DATA_DIR)/indi_opto.xml

all: $(if $(HAS_INDI),indi)
install: $(if $(HAS_INDI),install-indi)
uninstall: uninstall-indi
