# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154 # target.sh sets the variables
#
# One of Debian's kernels, unpacked so that modules can be built for it with
# KDIR=DIRECTORY/build, and so that DIRECTORY/vmlinuz boots.

# select_kernel SUITE FLAVOUR: as in linux-image-FLAVOUR
select_kernel() {
	suite=$1
	flavour=$2
	kernel_release=${suite%-backports}
}

kernel_recipe() {
	echo "$suite $flavour on $host_release"
}

# The name of the newest kernel, as "uname -r" gives it. The usual meta-packages
# follow the signed kernel, which can come days after its headers were replaced.
# The one for the debug symbols is never behind.
newest_kernel() {
	local meta=linux-image-$flavour-dbg image

	[ "$suite" = "$kernel_release" ] || meta+=/$suite
	image=$(apt_depends "$kernel_release/$debarch" "$meta" ^linux-image-)
	image=${image#linux-image-}
	echo "${image%-dbg}"
}

# use_target_modpost DIRECTORY KBUILD-PACKAGE
# Debian's 64-bit modpost takes a 32-bit struct of_device_id for 200 bytes, not
# 196, and refuses the module. The target's own one is right.
use_target_modpost() {
	local modpost=usr/lib/$2/scripts/mod/modpost

	apt_unpack "$kernel_release/$debarch" "$1/target" "$2"
	printf '#!/bin/sh\nexec qemu-arm -L /usr/%s "%s" "$@"\n' \
		"$triplet" "$1/target/$modpost.real-lsb-32" >"$1/$modpost"
}

# use_own_compiler HEADERS: the one that built this kernel, which the host lacks
use_own_compiler() {
	local variables=$1/.kernelvariables compiler package root

	compiler=$(grep -om1 'gcc-[0-9][0-9]*' "$variables")
	package=$compiler
	[ "$debarch" = "$host_arch" ] || package+=-$triplet
	root=$(debian_programs "$kernel_release" "$package")
	echo "CC = $root/usr/bin/$triplet-$compiler" >>"$variables"
}

# fetch_kbuild DIRECTORY PACKAGE: its programs run on the host
fetch_kbuild() {
	local archive=$kernel_release/$host_arch

	if [ "$kernel_release" = "$host_release" ]; then
		apt_update "$archive"
		apt_unpack "$archive" "$1" "$2"
	else
		apt_unpack_root "$archive" "$1" "$2"
		use_own_libraries "$1" "$1/usr/lib/$2"
	fi
	[ "$debarch" != armhf ] || use_target_modpost "$1" "$2"
}

fetch_headers() {
	local archive=$kernel_release/$debarch release headers common kbuild

	apt_update "$archive"
	release=$(newest_kernel)
	headers=linux-headers-$release
	common=$(apt_depends "$archive" "$headers" -common)
	kbuild=$(apt_depends "$archive" "$headers" ^linux-kbuild-)

	echo "Fetching $headers"
	merge_usr "$1"
	fetch_kbuild "$1" "$kbuild"
	apt_unpack "$archive" "$1" "$headers" "$common"
	[ "$kernel_release" = "$host_release" ] || use_own_compiler "$1/usr/src/$headers"

	# This Makefile only leads to the common one, by the path of an installed package.
	sed -i "s|/usr/src/|$1&|" "$1/usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" "$1/build"
	echo "$release" >"$1/release"
}

fetch_kernel() {
	local archive=$kernel_release/$debarch release packages

	fetch_headers "$1"
	release=$(cat "$1/release")

	if [ "$suite" = trixie-backports ]; then
		packages=("linux-"{base,binary-unsigned,modules}"-$release")
	elif [ "$debarch" = armhf ]; then
		# Debian signs no armhf kernel, so there the name does not say so.
		packages=("linux-image-$release")
	else
		packages=("linux-image-$release-unsigned")
	fi

	echo "Fetching Linux $release"
	apt_unpack "$archive" "$1" "${packages[@]}"
	ln -sr "$(find "$1" -type f -name 'vmlinuz*' -print -quit)" "$1/vmlinuz"
	depmod -b "$1" "$release"
}
