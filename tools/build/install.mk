# SPDX-License-Identifier: GPL-2.0-only

PREFIX ?= /usr/local
LIBEXEC = $(PREFIX)/libexec/opto-drivers
# udev looks under no other prefix.
UDEV_RULES ?= $(if $(filter /usr /usr/local,$(PREFIX:%/=%)),$(PREFIX)/lib,/etc)/udev/rules.d

MODULES_DEST = $(DESTDIR)/lib/modules/$(KRELEASE)/updates/opto-drivers
SHARE_DEST = $(DESTDIR)$(PREFIX)/share/opto-drivers
MAN_DEST = $(DESTDIR)$(PREFIX)/share/man/man1
COMPLETION_DEST = $(DESTDIR)$(PREFIX)/share/bash-completion/completions
RULES_DEST = $(DESTDIR)$(UDEV_RULES)/60-opto-drivers.rules

.PHONY: install-modules install-tools install-dkms

install: install-modules install-tools
	tools/packaging/boot-overlays add "$(DESTDIR)" $(OVERLAYS)
	tools/packaging/set-up-system "$(DESTDIR)"

install-modules: modules
	sed 's/\.k\?o$$/.ko/' $(MODULES_DIR)/modules.order | \
		(cd $(MODULES_DIR) && xargs install -D -m 644 -t $(abspath $(MODULES_DEST)))
	$(if $(DESTDIR),,depmod $(KRELEASE))

install-tools: tools overlays manuals
	install -D -t $(DESTDIR)$(PREFIX)/bin $(TOOLS:%=$(OUT)/bin/%)
	install -D -m 644 -t $(SHARE_DEST)/overlays $(OVERLAYS)
	[ ! -d $(MAN_DIR) ] || install -D -m 644 -t $(MAN_DEST) $(MANUALS)
	for tool in $(TOOLS); do \
		install -D -m 644 tools/packaging/completion.bash $(COMPLETION_DEST)/$$tool || exit; \
	done
	install -D -t $(DESTDIR)$(LIBEXEC) tools/packaging/grant-access
	sed 's|@LIBEXEC@|$(LIBEXEC)|' tools/packaging/60-opto-drivers.rules.in | \
		install -D -m 644 /dev/stdin $(RULES_DEST)

# The source that dkms.conf builds from
install-dkms:
	install -d $(DESTDIR)/usr/src/opto-drivers-$(VERSION)
	cp -r --parents dkms.conf Kbuild Kconfig drivers include \
		$(addprefix tools/build/,select-drivers try-drivers dkms-drivers) \
		$(DESTDIR)/usr/src/opto-drivers-$(VERSION)

# From every kernel, since the one that runs may have changed. The group stays:
# its number must not pass to another while files or processes have it.
uninstall:
	for dir in $(DESTDIR)/lib/modules/*/updates/opto-drivers; do \
		[ -d "$$dir" ] || continue; \
		rm -r "$$dir" && rmdir --ignore-fail-on-non-empty "$${dir%/*}" || exit; \
		$(if $(DESTDIR),,depmod "$$(basename "$${dir%/updates/*}")" || exit;) \
	done
	tools/packaging/boot-overlays remove "$(DESTDIR)" $(OVERLAYS)
	rm -rf $(SHARE_DEST) $(DESTDIR)$(LIBEXEC)
	rm -f $(TOOLS:%=$(DESTDIR)$(PREFIX)/bin/%) $(TOOLS:%=$(MAN_DEST)/%.1) \
		$(TOOLS:%=$(COMPLETION_DEST)/%) $(RULES_DEST)
