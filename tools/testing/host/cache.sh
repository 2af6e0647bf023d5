#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Filling the download cache, from a package archive in a local directory.

# shellcheck source=tools/simboard/target.sh
. tools/simboard/target.sh
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

set_up() {
	cache=$PWD/cache
	mkdir archive empty
	echo "deb [trusted=yes] copy:$PWD/archive ./" >sources.list
	cat >apt.conf <<-END
		Dir::Etc::sourcelist "$PWD/sources.list";
		Dir::Etc::sourceparts "$PWD/empty";
		Dir::Etc::parts "$PWD/empty";
	END
	export APT_CONFIG=$PWD/apt.conf
}

# package NAME DEPENDENCIES [FILE...]: each file holds the package's name
package() {
	local file

	mkdir -p "$1/DEBIAN"
	printf '%s\n' "Package: $1" 'Version: 1' 'Architecture: all' "Depends: $2" \
		'Maintainer: opto-drivers' 'Description: a test' >"$1/DEBIAN/control"
	for file in "${@:3}"; do
		echo "$1" | install -D /dev/stdin "$1/$file"
	done
	dpkg-deb -b "$1" archive
}

test_signed_kernel_is_a_release_behind() {
	local old=6.12.1+deb12 new=6.12.2+deb12

	package linux-headers-6.12-arm64 "linux-headers-$old-arm64"
	package linux-image-6.12-arm64 "linux-image-$old-arm64"
	package "linux-image-$old-arm64" kmod "boot/vmlinuz-$old-arm64"

	package linux-image-6.12-arm64-dbg "linux-image-$new-arm64-dbg"
	package "linux-image-$new-arm64-dbg" kmod
	package "linux-image-$new-arm64-unsigned" kmod "boot/vmlinuz-$new-arm64" \
		"lib/modules/$new-arm64/modules.order"
	package "linux-headers-$new-arm64" "linux-headers-$new-common, linux-kbuild-$new" \
		"usr/src/linux-headers-$new-arm64/Makefile"
	package "linux-headers-$new-common" kmod
	package "linux-kbuild-$new" kmod
	(cd archive && dpkg-scanpackages . >Packages)

	select_target arm64-6.12
	cached "$target/kernel" "$flavour" fetch_kernel
	same "$new-arm64" "$(cat "$kernel/release")"
	same "linux-image-$new-arm64-unsigned" "$(cat "$kernel/vmlinuz")"
	grep -F "linux-headers-$new-common" "$kernel/build/Makefile"
}

test_updates_take_turns() {
	printf '#!/bin/sh\necho in >>turns; sleep 1; echo out >>turns\n' |
		install -D /dev/stdin bin/apt-get
	PATH=$PWD/bin:$PATH

	apt_update arm64 &
	apt_update arm64
	wait
	same 'in out in out' "$(xargs <turns)"
}

run_tests
