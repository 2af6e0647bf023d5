#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# What the tools say when they find no device, on a board with no-device.dtso.

# shellcheck source=tools/testing/packages/lib/board.sh
. /share/board.sh

tree=/sys/firmware/devicetree/base
drivers=/sys/bus/spi/drivers

# without DRIVER DEVICE: until the test ends
without() {
	echo "$2" >"$drivers/$1/unbind"
	# shellcheck disable=SC2064 # the arguments are gone by then
	trap "echo $2 >/sys/bus/spi/drivers_probe" EXIT
}

# in_tree COMMAND...: with the directory "tree" for the device tree
in_tree() {
	unshare -m sh -c "mount --bind tree $tree && exec \"\$@\"" sh "$@"
}

test_no_node() {
	exits 1 'no mlx75024 found: no overlay describes it.*"opto-drivers,mlx75024"' depthcam view
	exits 1 'no overlay describes it' depthcam view --device front
	exits 1 'no overlay describes it' depthcam view --uri local:
}

test_no_node_on_the_boards_that_have_overlays() {
	without mlx75306 spi0.0
	mkdir tree
	exits 1 'no device tree.*--uri' in_tree linescan view

	printf 'xlnx,zynq-zc702\0xlnx,zynq-7000\0' >tree/compatible
	exits 1 'bitstream, then apply kai29050-zynq.dtbo' in_tree ccdcam capture -o frame.fits

	printf 'ti,am335x-bone-black\0ti,am335x-bone\0ti,am33xx\0' >tree/compatible
	exits 1 '=/lib/firmware/mlx75306-boneblack.dtbo to /boot/uEnv.txt' in_tree linescan view

	printf 'raspberrypi,4-model-b\0brcm,bcm2711\0' >tree/compatible
	printf 'Raspberry Pi 4 Model B\0' >tree/model
	exits 1 'add dtoverlay=mlx75306-rpi to /boot/config.txt' in_tree linescan view
	exits 1 'add dtoverlay=mlx75024-rpi to /boot/config.txt' in_tree depthcam view
	mkdir -p /boot/firmware
	touch /boot/firmware/config.txt
	exits 1 'to /boot/firmware/config.txt' in_tree linescan view
}

test_disabled_node_or_bus() {
	without max6951 spi0.1
	exits 1 'no display found: /simboard/spi/display@2 is disabled' seg7 text 1
	has ': /disabled-bus is disabled' stderr
	has 'made no device of /driverless-bus/display; .* its bus has a driver' stderr
	exits 1 'is disabled' seg7 text --display max6951::display 1
}

test_spidev_has_a_node_on_the_chip_select() {
	without mlx75306 spi0.0
	exits 1 'spidev holds spi0.6, the chip select of /simboard/spi/light-sensor@6' linescan view
}

test_spidev_was_forced_on_the_device() {
	without mlx75306 spi0.0
	echo spidev >/sys/bus/spi/devices/spi0.0/driver_override
	echo spi0.0 >$drivers/spidev/bind
	exits 1 'spidev holds spi0.0; clear .*/spi0.0/driver_override' linescan view
	echo >/sys/bus/spi/devices/spi0.0/driver_override
	echo spi0.0 >$drivers/spidev/unbind
}

test_module_not_loaded_or_not_installed() {
	rmmod mlx75306
	trap 'modprobe mlx75306' EXIT
	exits 1 'installed but not loaded; run: sudo modprobe mlx75306' as stranger linescan view

	grep -v mlx75306 "/lib/modules/$(uname -r)/modules.dep" >modules.dep
	exits 1 "mlx75306 is not installed for kernel .*linux-headers-" unshare -m sh -c \
		"mount --bind modules.dep /lib/modules/$(uname -r)/modules.dep && linescan view"
}

test_failed_probe() {
	without mlx75306 spi0.0
	exits 1 'spi0.0 failed, waits or was undone' linescan view

	echo 1000 >$sim/line0/faults/miso_low
	echo spi0.0 >/sys/bus/spi/drivers_probe
	echo 0 >$sim/line0/faults/miso_low
	exits 1 'sudo dmesg \| grep spi0.0' as stranger linescan view
	exits 1 'the probe of spi0.0 failed: .*MISO reads all.*check the wiring' linescan view

	# The remedy works as it is given.
	sh -c "$(sed -n 's/sudo //; s/^To probe again: //p' stderr)"
	linescan view
}

test_deferred_probe() {
	exits 1 'no kai29050 found: the probe of 60010000.camera is deferred \(.*-supply' \
		ccdcam capture -o frame.fits
	exits 1 'is deferred \(.*driverless-supply has no driver' as stranger ccdcam capture -o frame.fits
}

test_wrong_name_is_not_blamed_on_the_board() {
	exits 1 "no IIO device is called 'front'" linescan view --device front
	exits 1 'there is a display called max6951::display' seg7 text --display front 1
}

test_no_udev_rules() {
	exits 1 'permission denied; no udev rule .* join opto' as stranger linescan view
	exits 1 'permission denied; no udev rule .* join opto' as stranger seg7 text 1
}

test_spidev_and_gpio_name_their_own_groups() {
	exits 1 'no udev rule has given it to a group: run as root$' \
		as stranger linescan view --spidev /dev/spidev0.3
	printf 'spi:x:900:member\ngpio:x:901:\n' >>/etc/group
	chgrp spi /dev/spidev0.3
	chgrp gpio /dev/gpiochip0
	chmod 660 /dev/spidev0.3 /dev/gpiochip0
	exits 1 'usermod -aG spi stranger' as stranger linescan view --spidev /dev/spidev0.3
	exits 1 'usermod -aG gpio member' as member linescan view --spidev /dev/spidev0.3 --gpio 0:1
}

test_remote_board() {
	start_iiod /usr/bin/setpriv --reuid stranger --regid 100 --clear-groups
	exits 1 'no mlx75024 found at ip:127.0.0.1: restart iiod.*without --uri' \
		depthcam view --uri ip:127.0.0.1
	exits 1 'on the board, run iiod as root or in the group opto' linescan view --uri ip:127.0.0.1
}

run_tests
