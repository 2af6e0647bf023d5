# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash disable=SC2154 # tap.sh sets sim
#
# What the tests of the SPI link share.

mend_the_link() {
	echo undo >"$sim/property"
	knobs camera_spi max_transfer 65532 longest_word 8 mcspi 0
	for fault in "$sim"/tof/faults/* "$sim"/ccd/faults/*; do
		echo 0 >"$fault"
	done
}

set_up() {
	trap mend_the_link EXIT
	knobs tof noise 0
	tof_stream 2
	dmesg -c >/dev/null
}

logged() {
	dmesg >log
	has "$1" log
}
