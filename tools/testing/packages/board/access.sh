#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# What the udev rules give the group, and what they do not. It follows installed.sh.

# shellcheck source=tools/testing/packages/lib/board.sh
. /share/board.sh

display=/sys/class/leds/max6951::display
segment=/sys/class/leds/alarm

# The files that are the group's
granted() {
	/usr/bin/find /sys/devices/platform /dev ! -type l -group opto | sort
}

test_member_chooses_a_trigger() {
	trigger=$(iio_device mlx75306)/trigger/current_trigger
	as member sh -c "echo simboard-timer >$trigger"
	reads simboard-timer "$trigger"
	as member sh -c "echo >$trigger"
}

test_member_uses_both_cameras() {
	as member depthcam capture -w 0,0,16,2 -t 100us -o frame.raw
	as member depthcam info --json frame.raw >frames
	same 1 "$(wc -l <frames)"

	# A CCD frame takes the simulated core too long; it is the same capture code.
	ccd=$(iio_device kai29050)
	as member sh -ec "echo external >$ccd/trigger_mode; echo 1 >$ccd/scan_elements/in_intensity0_en
		exec 3</dev/${ccd##*/}; echo 1 >$ccd/buffer/enable; echo 0 >$ccd/buffer/enable"
}

test_member_uses_every_part_of_a_display() {
	as member seg7 blink --all slow
	as member seg7 blink --all off
	as member seg7 brightness 3
	as member sh -c "echo 1 >$segment/brightness"
	eventually reads '80 00 00 00 00 00 00 00' $sim/display3/display
}

test_member_sets_a_trigger_and_its_delays() {
	for led in $display $segment; do
		as member sh -c "echo timer >$led/trigger"
		settle
		as member sh -c "echo 300 >$led/delay_on"
		reads 300 "$led/delay_on"
		as member sh -c "echo none >$led/trigger"
	done
	settle
}

test_stranger_is_told_which_group() {
	advice='permission denied; join the group opto \(sudo usermod -aG opto stranger\)'
	exits 1 "$advice" as stranger linescan view
	exits 1 "$advice" as stranger depthcam capture -o frame.raw
	exits 1 "$advice" as stranger seg7 text 1
	exits 1 'joined the group opto after this login' \
		/usr/bin/setpriv --reuid member --regid 100 --clear-groups seg7 text 1
}

test_nothing_wider() {
	insmod /share/other-led.ko
	udevadm trigger --action=add "$(iio_device simboard-adc)" "$(iio_device simboard-timer)"
	settle
	granted >files
	ours=
	for name in mlx75306 mlx75024 kai29050; do
		device=$(basename "$(iio_device $name)")
		has "^/dev/$device\$" files
		ours="$ours^/dev/$device\$|/$device/(buffer0?/|scan_elements/|trigger/)?[^/]+\$|"
	done
	same "" "$(grep -vE "$ours/spi0\.[126]/leds/[^/]+/[^/]+\$" files)"
	same "" "$(grep -E '/(uevent|name|dev|.*_raw|.*_available|in_temp_scale)$' files)"
	same "" "$(tr '\n' '\0' <files | xargs -0 stat -c %a | grep -vE '^(660|664|220)$')"

	# These are there to be left alone.
	for file in "$(iio_device simboard-adc)/in_temp_input" /sys/class/leds/other/brightness \
		"$(iio_device simboard-timer)/sampling_frequency" /sys/bus/spi/drivers/max6951/unbind \
		$display/power/control $display/device/driver_override; do
		test -e "$file"
		exits 2 'Permission denied' as member /bin/dash -c ": >$file"
	done
}

test_a_members_gauge_has_the_driver_probe_again_and_shows_no_stranger_its_line() {
	echo spi0.0 >/sys/bus/spi/drivers/mlx75306/unbind
	exits 2 'Permission denied' as member /bin/dash -c ": >/sys/bus/spi/drivers/mlx75306/unbind"

	/usr/bin/setpriv --reuid member --regid 100 --init-groups linescan gauge --rate 20 >readings &
	gauge=$!
	trap 'kill $gauge; wait' EXIT
	eventually grep -q ' ok ' readings

	linescan view >/dev/null
	exits 1 'permission denied' as stranger linescan view
}

test_access_returns_with_the_device() {
	echo spi0.1 >/sys/bus/spi/drivers/max6951/unbind
	echo spi0.1 >/sys/bus/spi/drivers/max6951/bind
	settle
	as member seg7 text 1
}

run_tests
