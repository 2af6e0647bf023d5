# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034 # the callers use these variables
#
# The board's targets, and what each takes from Debian: a kernel with its
# headers, and a root with libraries to link against and to run on.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
PATH=$PATH:/usr/sbin:/sbin

# shellcheck source=tools/build/cache.sh
. "$top/tools/build/cache.sh"
# shellcheck source=tools/simboard/debug-kernel.sh
. "$top/tools/simboard/debug-kernel.sh"

targets="arm64-6.12 armhf-6.1 arm64-debug"
# The static BusyBox starts sooner, and the tests start it thousands of times.
root_packages="busybox-static libiio-utils iiod libiio-dev libgpiod-dev libpng-dev libcfitsio-dev"

select_architecture() {
	debarch=$1
	case $debarch in
	amd64) karch=x86_64 triplet=x86_64-linux-gnu ;;
	arm64) karch=arm64 triplet=aarch64-linux-gnu ;;
	armhf) karch=arm triplet=arm-linux-gnueabihf ;;
	esac
}

select_target() {
	target=$1
	case $target in
	arm64-6.12 | arm64-debug)
		select_architecture arm64
		flavour=6.12-arm64 qemu=(qemu-system-aarch64 -cpu cortex-a72) machine=virt
		;;
	armhf-6.1)
		select_architecture armhf
		flavour=armmp qemu=(qemu-system-arm -cpu cortex-a15) machine=virt,highmem=off
		;;
	*)
		echo "${0##*/}: no target '$target'; there are: $targets" >&2
		exit 2
		;;
	esac

	kernel=$cache/$target/kernel
	sysroot=$cache/$debarch-root
	out=$top/build/simboard/$target
}

# Debian's 64-bit modpost takes a 32-bit struct of_device_id for 200 bytes, not
# 196, and refuses the module. The target's own one is right.
use_target_modpost() {
	local modpost=usr/lib/$2/scripts/mod/modpost

	apt_unpack "$debarch" "$1/target" "$2"
	printf '#!/bin/sh\nexec qemu-arm -L /usr/%s "%s" "$@"\n' \
		"$triplet" "$1/target/$modpost.real-lsb-32" >"$1/$modpost"
}

fetch_headers() {
	local host headers common kbuild

	host=$(dpkg --print-architecture)
	apt_update "$debarch"
	apt_update "$host"

	# The usual meta-packages follow the signed kernel, which can come days after
	# its headers were replaced. The one for the debug symbols is never behind.
	headers=$(apt_depends "$debarch" "linux-image-$flavour-dbg" ^linux-image-)
	headers=linux-headers-${headers#linux-image-}
	headers=${headers%-dbg}
	common=$(apt_depends "$debarch" "$headers" -common)
	kbuild=$(apt_depends "$debarch" "$headers" ^linux-kbuild-)

	echo "Fetching $headers"
	apt_unpack "$debarch" "$1" "$headers" "$common"
	# kbuild's programs run on the host.
	apt_unpack "$host" "$1" "$kbuild"
	[ "$debarch" != armhf ] || use_target_modpost "$1" "$kbuild"

	echo "include $1/usr/src/$common/Makefile" >"$1/usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" "$1/build"
	echo "${headers#linux-headers-}" >"$1/release"
}

fetch_kernel() {
	local release image

	fetch_headers "$1"
	release=$(cat "$1/release")

	# Debian signs no armhf kernel, so there the name does not say so.
	image=linux-image-$release
	[ "$debarch" = armhf ] || image+=-unsigned

	echo "Fetching $image"
	apt_unpack "$debarch" "$1" "$image"
	ln -s "boot/vmlinuz-$release" "$1/vmlinuz"
	depmod -b "$1" "$release"
}

fetch_root() {
	local link

	echo "Fetching BusyBox and libiio for $debarch"
	apt_update "$debarch"
	# shellcheck disable=SC2046,SC2086 # lists of packages
	apt_unpack "$debarch" "$1" $(apt_closure "$debarch" $root_packages)

	# An absolute link would lead the linker out to the host's libraries.
	find "$1/usr/lib/$triplet" "$1/lib" -maxdepth 2 -lname '/*' | while read -r link; do
		ln -sfnr "$1$(readlink "$link")" "$link"
	done

	(cd "$1" && {
		printf '%s\n' bin lib "lib/$triplet" usr usr/bin usr/sbin usr/lib "usr/lib/$triplet"
		find lib "usr/lib/$triplet" -maxdepth 2 -name '*.so.*'
		printf '%s\n' bin/busybox usr/sbin/iiod usr/bin/iio_*
	} | cpio --quiet -o -H newc -R 0:0 >root.cpio)
}

fetch_target() {
	local program

	for program in "${qemu[0]}" "$triplet-gcc" make pkg-config dtc cpio depmod verilator g++; do
		command -v "$program" >/dev/null ||
			die "$program is not installed; tools/build/packages test installs it."
	done

	if [ "$target" = arm64-debug ]; then
		cached "$target/kernel" "$(debug_kernel_recipe)" build_debug_kernel
	else
		cached "$target/kernel" "$flavour" fetch_kernel
	fi
	cached "$debarch-root" "$root_packages" fetch_root
	release=$(cat "$kernel/release")
}

# The project's make, for the target
target_make() {
	env -u MAKEFLAGS -u MAKELEVEL -u CC -u CFLAGS -u CPPFLAGS -u LDFLAGS \
		make -C "$top" -j"$(nproc)" OUT="${out#"$top"/}" ARCH="$karch" \
		CROSS_COMPILE="$triplet-" KDIR="$kernel/build" SYSROOT="$sysroot" "$@"
}
