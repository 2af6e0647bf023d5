#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The link's clock and words. The simulated wires carry a period of 11 ns plus their wire_ns.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"
# shellcheck source=tools/testing/selftests/lib/link.sh
. "$(dirname "$0")/../lib/link.sh"

# clock_between LOW HIGH: in MHz
clock_between() {
	between "${1}000000" "${2}000000" "$(cat $sim/tof/last_hz)"
}

no_command_was_repeated() {
	same "" "$(dmesg | grep 'a command took')"
}

test_short_wires_get_the_device_trees_limit() {
	tof_stream 2
	logged 'the link runs at 50000 kHz$'
	whole_frames 1
	clock_between 50 50

	trap 'mend_the_link; knobs camera_spi replug 1' EXIT
	printf '%s spi-max-frequency=%08x' "$tof_node" 20000000 >$sim/property
	knobs camera_spi replug 1
	tof_stream 2
	logged 'spi1.0: the link runs at 20000 kHz$'
	clock_between 20 20
	no_command_was_repeated
}

# These wires carry up to 38.5 MHz.
test_long_wires_get_a_clock_with_margin() {
	knobs tof faults/wire_ns 15
	tof_stream 2
	logged 'the link runs at 33496 kHz, since the wires garble a faster clock'
	whole_frames 2
	clock_between 33 34
	no_command_was_repeated
}

test_wires_that_get_worse_in_a_capture_cost_nothing() {
	start_buffer
	exec 3<"/dev/${dev##*/}"
	dd of=raw bs=$((2 * samples)) count=1 iflag=fullblock <&3
	knobs tof faults/wire_ns 100
	dd bs=$((2 * samples)) count=7 iflag=fullblock <&3 >>raw
	set_to buffer/enable 0
	exec 3<&-

	same '0 1 2 3 4 5 6 7' "$(depthcam info --json raw | field sequence)"
	clock_between 3 8

	knobs tof faults/wire_ns 0
	whole_frames 1
	clock_between 50 50
}

# Interference is the same at any clock, so the steps must end before the link crawls.
test_errors_that_mount_lower_the_clock_by_a_few_steps() {
	knobs tof faults/miso_error_ppm 2000
	whole_frames 6
	clock_between 15 44
}

test_the_longest_words_are_used() {
	for bits in 16 32; do
		knobs camera_spi longest_word $bits
		tof_stream 2
		whole_frames 2
		same $bits "$(cat $sim/tof/last_word_bits)"
	done
	no_command_was_repeated
}

test_a_beaglebone_gets_48_or_24_mhz() {
	knobs camera_spi longest_word 32 mcspi 1
	tof_stream 2
	logged 'the link runs at up to 50000 kHz$'
	whole_frames 1
	clock_between 48 48

	knobs tof faults/wire_ns 15
	whole_frames 1
	clock_between 24 24
	no_command_was_repeated
}

run_tests
