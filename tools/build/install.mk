# SPDX-License-Identifier: GPL-2.0-only

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
PYTHON ?= python3
PYTHON_DIR ?= $(shell tools/packaging/python-directory $(PYTHON) $(PREFIX))
LIBEXEC = $(PREFIX)/libexec/opto-drivers
# udev and systemd look under no other prefix.
UDEV_RULES ?= $(if $(filter /usr /usr/local,$(PREFIX:%/=%)),$(PREFIX)/lib,/etc)/udev/rules.d
SYSTEMD_UNITS ?= $(if $(filter /usr /usr/local,$(PREFIX:%/=%)),$(PREFIX)/lib,/etc)/systemd/system
GAUGE_CONFIG := /etc/opto-drivers/gauge.conf

MODULES_DEST = $(DESTDIR)/lib/modules/$(KRELEASE)/updates/opto-drivers
SHARE_DEST = $(DESTDIR)$(PREFIX)/share/opto-drivers
MAN_DEST = $(DESTDIR)$(PREFIX)/share/man/man1
COMPLETION_DEST = $(DESTDIR)$(PREFIX)/share/bash-completion/completions
LIB_DEST = $(DESTDIR)$(LIBDIR)
HEADER_DEST = $(DESTDIR)$(PREFIX)/include/libopto.h
PYTHON_DEST = $(if $(PYTHON_DIR),$(DESTDIR)$(PYTHON_DIR)/opto)
RULES_DEST = $(DESTDIR)$(UDEV_RULES)/60-opto-drivers.rules
UNIT_DEST = $(DESTDIR)$(SYSTEMD_UNITS)/linescan-gauge.service

.PHONY: install-modules install-tools install-programs install-library install-python install-dkms

# A user who installs under a prefix of their own may not write the loader's cache.
update-loader = $(if $(DESTDIR),,[ "$$(id -u)" != 0 ] || PATH=$$PATH:/sbin ldconfig)

install: install-modules install-tools
	tools/packaging/boot-overlays add "$(DESTDIR)" $(OVERLAYS)
	tools/packaging/set-up-system "$(DESTDIR)"

install-modules: modules
	sed 's/\.k\?o$$/.ko/' $(MODULES_DIR)/modules.order | \
		(cd $(MODULES_DIR) && xargs install -D -m 644 -t $(abspath $(MODULES_DEST)))
	$(if $(DESTDIR),,depmod $(KRELEASE))

install-tools: install-programs install-library install-python

install-programs: tools overlays manuals
	install -D -t $(DESTDIR)$(PREFIX)/bin $(TOOLS:%=$(OUT)/bin/%)
	install -D -m 644 -t $(SHARE_DEST)/overlays $(OVERLAYS)
	[ ! -d $(MAN_DIR) ] || install -D -m 644 -t $(MAN_DEST) $(MANUALS)
	for tool in $(TOOLS); do \
		install -D -m 644 tools/packaging/completion.bash $(COMPLETION_DEST)/$$tool || exit; \
	done
	install -D -t $(DESTDIR)$(LIBEXEC) tools/packaging/grant-access
	sed 's|@LIBEXEC@|$(LIBEXEC)|' tools/packaging/60-opto-drivers.rules.in | \
		install -D -m 644 /dev/stdin $(RULES_DEST)
	sed 's|@BINDIR@|$(PREFIX)/bin|; s|@CONFIG@|$(GAUGE_CONFIG)|' \
		tools/packaging/linescan-gauge.service.in | install -D -m 644 /dev/stdin $(UNIT_DEST)
	[ -e $(DESTDIR)$(GAUGE_CONFIG) ] || \
		install -D -m 644 tools/packaging/gauge.conf $(DESTDIR)$(GAUGE_CONFIG)

install-library: $(OUT)/lib/$(SONAME)
	install -D -m 644 $< $(LIB_DEST)/$(LIBRARY_FILE)
	ln -sf $(LIBRARY_FILE) $(LIB_DEST)/$(SONAME)
	ln -sf $(SONAME) $(LIB_DEST)/libopto.so
	install -D -m 644 tools/lib/opto/libopto.h $(HEADER_DEST)
	sed 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' \
		tools/lib/opto/libopto.pc.in | \
		install -D -m 644 /dev/stdin $(LIB_DEST)/pkgconfig/libopto.pc
	$(update-loader)

install-python:
	$(if $(PYTHON_DEST), \
		install -D -m 644 -t $(PYTHON_DEST) $(wildcard tools/lib/python/opto/*.*), \
		@echo "Leaving out the Python module: there is no $(PYTHON)." >&2)

# The source that dkms.conf builds from
install-dkms:
	install -d $(DESTDIR)/usr/src/opto-drivers-$(VERSION)
	cp -r --parents dkms.conf Kbuild Kconfig drivers include \
		$(addprefix tools/build/,select-drivers try-drivers dkms-drivers) \
		$(DESTDIR)/usr/src/opto-drivers-$(VERSION)

# From every kernel, since the one that runs may have changed. The group stays:
# its number must not pass to another while files or processes have it.
# The gauge's configuration stays if it has been changed.
uninstall:
	for dir in $(DESTDIR)/lib/modules/*/updates/opto-drivers; do \
		[ -d "$$dir" ] || continue; \
		rm -r "$$dir" && rmdir --ignore-fail-on-non-empty "$${dir%/*}" || exit; \
		$(if $(DESTDIR),,depmod "$$(basename "$${dir%/updates/*}")" || exit;) \
	done
	tools/packaging/boot-overlays remove "$(DESTDIR)" $(OVERLAYS)
	rm -rf $(SHARE_DEST) $(DESTDIR)$(LIBEXEC) $(PYTHON_DEST)
	rm -f $(LIB_DEST)/libopto.so* $(LIB_DEST)/pkgconfig/libopto.pc $(HEADER_DEST)
	$(update-loader)
	rm -f $(TOOLS:%=$(DESTDIR)$(PREFIX)/bin/%) $(TOOLS:%=$(MAN_DEST)/%.1) \
		$(TOOLS:%=$(COMPLETION_DEST)/%) $(RULES_DEST) $(UNIT_DEST)
	if cmp -s tools/packaging/gauge.conf $(DESTDIR)$(GAUGE_CONFIG); then \
		rm $(DESTDIR)$(GAUGE_CONFIG) && \
		rmdir --ignore-fail-on-non-empty $(DESTDIR)$(dir $(GAUGE_CONFIG)); \
	fi
