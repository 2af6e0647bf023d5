#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The drivers with the cores that were released as version 1.0, and with a core that
# has failed safe.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"

# load_cores 1|0: the version 1.0 cores, or today's. The sensors then have the edges and
# the front end that version 1.0 can drive.
load_cores() {
	local edge=$((800 * (1 - $1)))

	knobs tof core_1_0 "$1" cs_gates_latches 0 faults/clock_lost 0
	knobs ccd core_1_0 "$1" rise_ns $edge fall_ns $edge front_end $((1 - $1)) noise 0
	eventually has_versions "$1"
}

set_up() {
	knobs tof stuck_row 0 stuck_column 0 stuck_adc 0
}

has_versions() {
	local expected='1 2'

	[ "$1" = 0 ] || expected=1
	for driver in kai29050 mlx75024; do
		bind $driver && reads "$expected" "$dev/frame_version_available" || return
	done
}

test_a_version_1_0_core_gives_the_same_pictures() {
	for old in 0 1; do
		load_cores $old
		knobs tof noise 0
		depthcam capture -w 128,100,32,8 -o - | depthcam depth - -o depth$old.npy
		ccdcam capture -r 2224-2227 -e 50ms -o image$old.npy
		knobs tof noise 1
	done
	cmp depth0.npy depth1.npy
	cmp image0.npy image1.npy
}

test_a_version_1_0_core_refuses_what_it_cannot_do() {
	load_cores 1
	refuses frame_version 2
	refuses row_latency 1
	refuses trigger_mode external
	exits 1 'needs version 1.1' depthcam capture --external -o raw
	exits 1 'needs version 1.1' ccdcam capture --overlap -o a.raw
	exits 0 'is 20 MHz; finer steps need' depthcam capture -w 0,0,16,1 -m 24MHz -o raw

	echo "$tof_node" melexis,row-latency=00000001 >$sim/property
	probe_fails mlx75024 'melexis,row-latency needs a core of version 1.1'
	echo undo >$sim/property
}

test_selftest_suspects_cs_with_a_version_1_0_core() {
	load_cores 1
	depthcam selftest

	knobs tof cs_gates_latches 1
	! depthcam selftest >report || fail "it passed"
	has 'if CS gates the latches' report
	knobs tof cs_gates_latches 0
	# The model has rightly complained of a read-out without initialisation.
	[ "$(cat $sim/violations)" != 0 ] || fail "the model did not notice"
	echo 0 >$sim/violations
}

test_a_lost_clock_ends_the_capture_with_an_error() {
	load_cores 0
	set_to window_height 1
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
	load_cores 0
	set_to window_height 1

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

run_tests
