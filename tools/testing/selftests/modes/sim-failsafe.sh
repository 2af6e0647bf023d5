#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The drivers with a core that has failed safe.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"

set_up() {
	knobs tof faults/clock_lost 0
	eventually bind mlx75024
	set_to window_height 1
}

test_a_lost_clock_ends_the_capture_with_an_error() {
	start_buffer
	exec 3<"/dev/${dev##*/}"
	knobs tof faults/clock_lost 1
	exits 1 'Input/output error' cat <&3
	dmesg | tail >log
	has 'the core has stopped itself' log
	eventually reads 0 "$dev/buffer/enable"
	all_off

	exec 3<&-
	knobs tof faults/clock_lost 0
	depthcam capture -w 0,0,16,1 -o raw
}

# The driver looks five times a second, so most of these suspends come before it has.
test_a_resume_does_not_restart_a_core_that_has_failed_safe() {
	for _ in 1 2 3; do
		start_buffer
		knobs tof faults/clock_lost 1
		sleep 0.05
		knobs tof faults/clock_lost 0
		suspend_and_resume
		eventually reads 0 "$dev/buffer/enable"
		all_off
	done
}

test_no_capture_starts_without_a_clock() {
	knobs tof faults/clock_lost 1
	sleep 0.5
	exits 1 'cannot start' depthcam capture -w 0,0,16,1 -o raw
	all_off

	knobs tof faults/clock_lost 0
	eventually depthcam capture -w 0,0,16,1 -o raw
}

run_tests
