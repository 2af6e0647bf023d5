#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# "make install" from a clone outside the checkout.

# shellcheck source=tools/testing/packages/lib/host.sh
. tools/testing/packages/lib/host.sh

# Of the files as they are now, committed or not
clone() {
	local git=(git --git-dir="$PWD/origin" --work-tree="$top")

	git init -q --bare origin
	"${git[@]}" add --all
	"${git[@]}" -c user.name=test -c user.email=test@opto-drivers.invalid commit -q -m test
	git clone -q "file://$PWD/origin" clone
}

clone_make() {
	fakeroot make -s -C clone "${cross[@]}" CFLAGS=-O0 DESTDIR="$PWD/root" "$@"
}

test_install_capture_and_uninstall() {
	clone
	make_root
	make -s -C clone -j"$(nproc)" "${cross[@]}" CFLAGS=-O0
	clone_make install
	installed /usr/local
	test -s root/usr/local/lib/libopto.so
	test -s root/usr/local/lib/python3*/*-packages/opto/__init__.py
	same "" "$(git -C clone status --short)"
	from_root installed.sh

	# After a new kernel has come, whose headers are not there
	clone_make uninstall KDIR=/nowhere
	uninstalled

	# udev would not find its rules under this prefix.
	clone_make install-tools PREFIX=/opt/x
	has '"/opt/x/libexec/opto-drivers/grant-access"' root/etc/udev/rules.d/60-opto-drivers.rules
	clone_make uninstall PREFIX=/opt/x
	uninstalled
}

run_tests
