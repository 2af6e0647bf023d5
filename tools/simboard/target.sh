# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034 # the callers use these variables
#
# The board's targets, and what each takes from Debian: a kernel with its
# headers, and a root with libraries to link against and to run on.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
PATH=$PATH:/usr/sbin:/sbin

# shellcheck source=tools/build/cache.sh
. "$top/tools/build/cache.sh"
# shellcheck source=tools/simboard/debian-kernel.sh
. "$top/tools/simboard/debian-kernel.sh"
# shellcheck source=tools/simboard/debug-kernel.sh
. "$top/tools/simboard/debug-kernel.sh"

targets="arm64-6.12 armhf-6.1 arm64-latest arm64-debug"
# The static BusyBox starts sooner, and the tests start it thousands of times.
root_packages="busybox-static libiio-utils iiod libiio-dev libpng-dev libcfitsio-dev libyaml-dev
	libjansson-dev libcsv-dev libmosquitto-dev libsystemd-dev"

select_architecture() {
	debarch=$1
	case $debarch in
	amd64) karch=x86_64 triplet=x86_64-linux-gnu ;;
	arm64) karch=arm64 triplet=aarch64-linux-gnu ;;
	armhf) karch=arm triplet=arm-linux-gnueabihf ;;
	esac
}

# A kernel always comes from the same release, whichever the host runs. The root
# is of the host's release, as the cross compiler's C library is.
select_target() {
	target=$1 gpiod_release=$host_release
	case $target in
	arm64-6.12 | arm64-debug)
		select_architecture arm64
		select_kernel bookworm 6.12-arm64
		;;
	arm64-latest)
		select_architecture arm64
		select_kernel trixie-backports arm64
		# This kernel lacks the interface of Debian 12's libgpiod.
		gpiod_release=trixie
		;;
	armhf-6.1)
		select_architecture armhf
		select_kernel bookworm armmp
		;;
	*)
		echo "${0##*/}: no target '$target'; there are: $targets" >&2
		exit 2
		;;
	esac

	if [ "$debarch" = arm64 ]; then
		qemu=(qemu-system-aarch64 -cpu cortex-a72) machine=virt
	else
		qemu=(qemu-system-arm -cpu cortex-a15) machine=virt,highmem=off
	fi

	kernel=$cache/$target/kernel
	sysroot=$cache/$debarch-$gpiod_release-root
	out=$top/build/simboard/$target
}

# fetch_libgpiod RELEASE DIRECTORY
fetch_libgpiod() {
	local archive=$1/$debarch library

	apt_update "$archive"
	library=$(apt_depends "$archive" libgpiod-dev '^libgpiod[0-9]')
	apt_unpack "$archive" "$2" libgpiod-dev "$library"
}

fetch_root() {
	local link

	echo "Fetching BusyBox and libiio for $debarch"
	# shellcheck disable=SC2086 # a list of packages
	apt_unpack_root "$host_release/$debarch" "$1" $root_packages
	fetch_libgpiod "$gpiod_release" "$1"

	# An absolute link would lead the linker out to the host's libraries.
	find "$1/usr/lib" -maxdepth 2 -lname '/*' | while read -r link; do
		ln -sfnr "$1$(readlink "$link")" "$link"
	done

	(cd "$1" && {
		printf '%s\n' usr usr/bin usr/sbin usr/lib "usr/lib/$triplet" bin sbin lib
		find usr/lib -maxdepth 2 -name '*.so.*'
		printf '%s\n' "usr/lib/$triplet/gconv"{,/gconv-modules,/UTF-16.so}
		printf '%s\n' usr/bin/busybox usr/sbin/iiod usr/bin/iio_*
	} | cpio --quiet -o -H newc -R 0:0 >root.cpio)
}

fetch_target() {
	local program

	need_debian_host
	for program in "${qemu[0]}" "$triplet-gcc" make pkg-config dtc cpio depmod verilator g++; do
		command -v "$program" >/dev/null ||
			die "$program is not installed; tools/build/packages test installs it."
	done

	if [ "$target" = arm64-debug ]; then
		cached "$target/kernel" "$(debug_kernel_recipe)" build_debug_kernel
	else
		cached "$target/kernel" "$(kernel_recipe)" fetch_kernel
	fi
	cached "${sysroot##*/}" "$host_release $root_packages" fetch_root
	release=$(cat "$kernel/release")
}

# The project's make, for the target
target_make() {
	env -u MAKEFLAGS -u MAKELEVEL -u CC -u CFLAGS -u CPPFLAGS -u LDFLAGS \
		make -C "$top" -j"$(nproc)" OUT="${out#"$top"/}" ARCH="$karch" \
		CROSS_COMPILE="$triplet-" KDIR="$kernel/build" SYSROOT="$sysroot" STRICT=1 "$@"
}
