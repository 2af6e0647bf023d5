# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034 # the tests use these variables
#
# What the suite's scripts share on the host.

# shellcheck source=tools/simboard/target.sh
. tools/simboard/target.sh
# shellcheck source=tools/testing/selftests/lib/tap.sh
. tools/testing/selftests/lib/tap.sh

# Debian's own udev, and the programs that it and the tests run
system_packages="udev kmod dash coreutils findutils util-linux"

# As system.tar, which goes on top of the board's root
fetch_system() {
	local library

	# shellcheck disable=SC2086 # a list of packages
	apt_unpack_root "$host_release/$debarch" "$1/all" $system_packages
	(cd "$1/all" && {
		printf '%s\n' usr/bin/{udevadm,kmod,dash,sh,chgrp,chmod,find,setpriv} usr/sbin/depmod \
			usr/lib/systemd/systemd-udevd usr/lib/udev/rules.d
		for library in usr/lib/"$triplet"/{lib*.so.*,systemd/libsystemd-shared*}; do
			[ -e "$library" ] || continue
			[ -e "$sysroot/$library" ] || echo "$library"
		done
	} | tar -c -f ../system.tar -T -)
	rm -r "$1/all"
}

select_target arm64-6.12
(
	set -e
	fetch_target
	cached "$debarch-system" "$host_release $system_packages" fetch_system
) || exit
release=$(cat "$kernel/release")
cross=(ARCH="$karch" CROSS_COMPILE="$triplet-" KDIR="$kernel/build" SYSROOT="$sysroot")

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# on_board OVERLAY COMMAND: both from board/, with $work/share as /share
on_board() {
	mkdir -p "$work/share"
	cp "$top"/tools/testing/packages/{board/*.sh,lib/board.sh} "$KTAP_HELPERS" \
		"$top/tools/testing/selftests/lib/tap.sh" "$cache/$debarch-system/system.tar" "$work/share"
	"$top/tools/simboard/simboard" run --share "$work/share" \
		--overlay "$top/tools/testing/packages/board/$1" -- \
		env KTAP_HELPERS=/share/ktap_helpers.sh sh -c "PATH=\$PATH:/share; $2"
}

# make_root: a root with accounts, that both kinds of boot loader read
make_root() {
	mkdir -p root/{etc,boot/firmware/overlays} "root/lib/modules/$release"
	echo root:x:0: >root/etc/group
	touch root/boot/uEnv.txt root/boot/firmware/overlays/other.dtbo
}

# installed PREFIX: what every way of installing must put in the root
installed() {
	local tool

	for tool in linescan seg7 depthcam ccdcam; do
		test -x "root$1/bin/$tool"
		test -s "root$1/share/bash-completion/completions/$tool"
		zgrep -q "^.SS \"$tool " "root$1/share/man/man1/$tool".1*
	done
	same "$(echo {kai29050,max6951,mlx75024,mlx75306}-rpi.dtbo other.dtbo)" \
		"$(cd root/boot/firmware/overlays && echo *)"
	same "$(echo {kai29050,max6951,mlx75024,mlx75306}-boneblack.dtbo)" \
		"$(cd root/lib/firmware && echo *)"
	test -s "root$1/share/opto-drivers/overlays/kai29050-zynq.dtbo"
	has "^ExecStart=$1/bin/linescan gauge " "$(find root -name linescan-gauge.service -type f)"
	test -s root/etc/opto-drivers/gauge.conf
	same "" "$(find root -name linescan-gauge.service -type l)"
	has '^opto:x:[0-9]{3}:$' root/etc/group
}

# from_root COMMAND: on the board, with nothing of the project's but the root's files
from_root() {
	mkdir -p "$work/share"
	tar -c -f "$work/share/root.tar" --owner=0 --group=0 -C root etc/group lib/modules usr
	xzcat -f "$(modinfo -b "$kernel" -k "$release" -n leds-regulator)" >"$work/share/other-led.ko"
	on_board leds.dtso "$1"
}

# uninstalled: all that is left is what make_root made, and dpkg's and groupadd's records
uninstalled() {
	same "boot/firmware/overlays/other.dtbo boot/uEnv.txt etc/group" \
		"$(find root \( ! -type d -o -name '*opto*' \) ! -path 'root/var/lib/dpkg/*' \
			! -name group- ! -name .pwd.lock -printf '%P\n' | sort | xargs)"
}
