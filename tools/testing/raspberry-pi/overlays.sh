#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The shipped overlays, booted on QEMU's Raspberry Pi 4 with the real SPI and pin
# drivers. No chip can be attached there, and its GPIO has no interrupts.

# shellcheck source=tools/simboard/target.sh
. tools/simboard/target.sh
# shellcheck source=tools/simboard/image.sh
. tools/simboard/image.sh
# shellcheck source=tools/testing/selftests/lib/tap.sh
. tools/testing/selftests/lib/tap.sh
# shellcheck source=tools/testing/host/lib/trees.sh
. tools/testing/host/lib/trees.sh

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The simulated board's image, with the Pi's SPI driver and another first process
make_initramfs() {
	update_image

	merge_usr stage
	debian_modules+=" spi-bcm2835"
	{ flock 9 && stage_modules stage && cp "$out/initramfs" .; } 9>"$out/lock"
	cp "$top/tools/testing/raspberry-pi/init" stage
	(cd stage && find . | cpio --quiet -o -H newc -R 0:0) >>initramfs
}

# make_tree OVERLAY...
make_tree() {
	make -s -C "$top" overlays
	raspberry_pi bcm2711-rpi-4-b "$@"

	# QEMU has no HDMI block. It has no DMA for SPI either, but this tree asks for none.
	for label in aon_intr dvp ddc0 ddc1; do
		fdtput -t s board.dtb "$(path $label)" status disabled
	done

	# QEMU's console is the UART that a real board gives to Bluetooth.
	fdtput -r board.dtb "$(path uart0)/bluetooth"
	fdtput -t s board.dtb /aliases serial0 "$(path uart0)"
}

# The emulated Pi cannot power itself off, so QEMU is ended after the last report.
boot() {
	local emulator=qemu-system-aarch64 pid

	# Debian 12's QEMU has no raspi4b.
	[ "$host_release" != bookworm ] ||
		emulator=$(debian_programs trixie qemu-system-arm)/usr/bin/$emulator

	: >console
	timeout 900 "$emulator" -machine raspi4b -nodefaults -display none \
		-kernel "$kernel/vmlinuz" -initrd initramfs -dtb board.dtb -serial file:console \
		-append "earlycon=pl011,0xfe201000 console=ttyAMA0 quiet cryptomgr.notests" &
	pid=$!

	while kill -0 $pid && ! grep -aEq '^report finished: yes|Kernel panic' console; do
		sleep 0.5
	done
	kill $pid
	wait $pid || true
}

# report NAME: into a file of that name
report() {
	tr -d '\r' <"$work/console" | sed -n "s/^report $1: //p" >"$1"
}

# boots_without_a_fault OVERLAY...
boots_without_a_fault() {
	cd "$work"
	select_target arm64-6.12
	fetch_target
	[ -e initramfs ] || make_initramfs
	make_tree "$@"
	boot

	report finished
	reads yes finished || fail "$(tail -n 40 console)"
	report log
	! grep -E -A20 'WARNING: |BUG: |Oops' log || fail "the kernel reported a fault"
}

test_the_spi_chips_boot_without_a_fault() {
	boots_without_a_fault mlx75306-rpi max6951-rpi
}

test_pins_are_muxed() {
	report pins
	for pin in 9 10 11; do
		has "^pin $pin .* function alt0" pins
	done
	for pin in 7 8; do
		has "^pin $pin .* function gpio_out in hi" pins
	done
	has '^pin 25 .* function gpio_in in lo' pins

	report log
	has 'request pin 25 .* for spi0.0' log
}

# Digits 0 to 2 in both planes are the registers 60 to 62. Their bits are dp, a ... g.
test_the_displays_words_are_right() {
	report trace
	same "60-f9 61-30 62-33" "$(sed -n 's/.* spi0\.1 .* len=2 tx=\[\(.....\)\].*/\1/p' trace | xargs)"
}

test_the_absent_sensor_is_reported() {
	report log
	has 'mlx75306 spi0.0: .*no chip answers, MISO reads all zeros' log
	report linescan
	has 'the probe of spi0.0 failed' linescan
}

# camera_finds_no_fpga CAMERA GPIO...: and leaves the supplies on those off
camera_finds_no_fpga() {
	boots_without_a_fault "$1-rpi"
	has "$1 spi0.0: no FPGA answers" log
	has 'request pin 25 .* for spi0.0' log

	# Training asks for 64 bytes of the pattern, with the CRC that zlib gives. OPEN follows.
	report probes
	has 'spi0.0 .* len=32 tx=\[06-01-40-00-00-00-00-00-36-d7-62-0a(-00){20}\]' probes
	has 'spi0.0 .* len=32 tx=\[01-..(-00){6}-' probes

	report pins
	for pin in "${@:2}"; do
		has "^pin $pin .* function gpio_out in lo" pins
	done
}

test_the_mlx75024_asks_for_its_fpga() {
	camera_finds_no_fpga mlx75024 22 23 24 27
	report depthcam
	has 'the probe of spi0.0 failed: no FPGA answers' depthcam
}

test_the_kai29050_asks_for_its_fpga() {
	camera_finds_no_fpga kai29050 12 13 16 17 20 26
}

run_tests
