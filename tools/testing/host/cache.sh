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

# Every release is then the directory "archive", which nobody has signed.
use_local_archive() {
	# shellcheck disable=SC2317 # apt_update calls it
	debian_sources() {
		cat sources.list
	}
	host_release=bookworm
}

# on_system ID CODENAME COMMAND...: nothing is installed there, and apt only takes notes
on_system() {
	printf '%s\n' "ID=$1" "VERSION_CODENAME=$2" >os-release
	printf '#!/bin/sh\necho "$@" >>%s/apt-calls\n' "$PWD" | install -D /dev/stdin bin/apt-get
	printf '#!/bin/sh\nexit 1\n' | install /dev/stdin bin/dpkg-query
	printf '#!/bin/sh\nexec "$@"\n' | install /dev/stdin bin/sudo
	OPTO_OS_RELEASE=$PWD/os-release PATH=$PWD/bin:$PATH "${@:3}"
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
	echo "include /usr/src/linux-headers-$new-common/Makefile" |
		install -D /dev/stdin "linux-headers-$new-arm64/usr/src/linux-headers-$new-arm64/Makefile"
	package "linux-headers-$new-arm64" "linux-headers-$new-common, linux-kbuild-$new"
	package "linux-headers-$new-common" kmod
	package "linux-kbuild-$new" kmod
	(cd archive && dpkg-scanpackages . >Packages)

	use_local_archive
	select_target arm64-6.12
	cached "$target/kernel" "$(kernel_recipe)" fetch_kernel
	same "$new-arm64" "$(cat "$kernel/release")"
	same "linux-image-$new-arm64-unsigned" "$(cat "$kernel/vmlinuz")"
	grep -F "include $kernel/usr/src/linux-headers-$new-common" "$kernel/build/Makefile"
}

test_updates_take_turns() {
	printf '#!/bin/sh\necho in >>turns; sleep 1; echo out >>turns\n' |
		install -D /dev/stdin bin/apt-get
	PATH=$PWD/bin:$PATH

	use_local_archive
	apt_update bookworm/arm64 &
	apt_update bookworm/arm64
	wait
	same 'in out in out' "$(xargs <turns)"
}

test_other_releases_come_from_the_hosts_mirrors() {
	cat >sources.list <<-END
		deb http://mirror.invalid/debian $host_release main contrib
		deb http://mirror.invalid/debian $host_release-updates main
		deb http://security.invalid/ $host_release-security main
		deb http://vendor.invalid/ nodistro main
	END
	debian_sources trixie | cut -d ' ' -f 3,4 >chosen
	same "http://mirror.invalid/debian/ trixie
http://mirror.invalid/debian/ trixie-backports
http://security.invalid/ trixie-security" "$(cat chosen)"
}

test_other_systems_are_told_before_anything_is_installed() {
	for target in demo test; do
		exits 2 'need Debian 12 or 13.*ubuntu noble.*container' \
			on_system ubuntu noble make -C "$top" $target
	done
	exits 1 'need Debian 12 or 13' on_system debian bullseye "$top/tools/simboard/simboard" run true
	test ! -e apt-calls
}

test_make_deb_installs_only_what_it_uses() {
	on_system raspbian bookworm "$top/tools/build/packages" deb
	has 'install .* debhelper' apt-calls
	! grep -wE 'lintian|git|man-db|qemu.*|verilator| dkms' apt-calls || fail "those are the tests'"
}

run_tests
