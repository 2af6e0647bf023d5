#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The installation in root.tar, under Debian's udev, in place of the board's own
# modules and tools.

# shellcheck source=tools/testing/packages/lib/board.sh
. /share/board.sh

modules="mlx75306 max6951 mlx75024 kai29050"
PATH=/usr/local/bin:$PATH

(
	set -e
	# shellcheck disable=SC2086 # a word a module
	rmmod $modules opto-capture
	for module in $modules opto-capture; do
		rm /lib/modules/*/"$module.ko"
	done
	rm /usr/bin/linescan /usr/bin/seg7 /usr/bin/depthcam /usr/bin/ccdcam /usr/lib/libopto.so.1

	tar -x -f /share/root.tar -C /
	sed -i '/^opto:/s/$/member/' /etc/group
	/sbin/depmod
	/lib/systemd/systemd-udevd --daemon 2>/tmp/udev.log
) || exit

test_modules_load_from_the_device_tree() {
	exits 1 'installed but not loaded' linescan view
	# As every boot does for all devices
	udevadm trigger --action=add /sys/bus/spi/devices/* /sys/bus/platform/devices/*.camera
	settle
	for module in $modules; do
		has "^$module " /proc/modules
	done
}

test_member_captures_lines() {
	as member linescan capture -n 20 -t 400us -b 4 -o lines.csv
	same 20 "$(grep -c '^[0-9]' lines.csv)"
	between 1200 1270 "$(as member linescan measure --average 20)"
	same 1600 "$(as member iio_readdev -T 600000 -b 10 -s 10 mlx75306 | wc -c)"
}

test_member_writes_to_the_display() {
	as member seg7 text -d max6951::display 1.7
	reads '86 07 00 00 00 00 00 00' $sim/display0/display
}

run_tests
