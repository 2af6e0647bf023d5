#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# What only a core on the CPU's bus has.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"

set_up() {
	knobs tof faults/stuck 0 faults/wrong_id 0 faults/wrong_version 0
	echo 0 >$sim/no_dma_memory
	tof_stream 16
}

# The AXI DMAC has no limit.
test_a_whole_block_in_one_transfer() {
	limit=$(cat $sim/dma_max_segment)
	echo 4294967295 >$sim/dma_max_segment
	set_up
	whole_frames 2 -b 300001
	echo "$limit" >$sim/dma_max_segment
}

# The only frame is far shorter than the buffer, and its size is no power of two.
test_a_frame_comes_without_the_next() {
	bind kai29050
	set_to trigger_mode single window_top 2223 window_height 6 buffer/length 1000000
	start_buffer
	timeout 300 head -c "$(cat "$dev/frame_bytes")" "/dev/${dev##*/}" >raw
	set_to buffer/enable 0
	ccdcam info raw >report
	has '^1 good' report
}

test_absent_or_unknown_core() {
	knobs tof faults/wrong_id 0x4f500001
	sleep 1
	probe_fails mlx75024 'no core answers: load the bitstream'
	knobs tof faults/wrong_id 3
	sleep 1
	probe_fails mlx75024 'ID 0x4f500002 is not the mlx75024'
	knobs tof faults/wrong_id 0 faults/wrong_version 0x30000
	sleep 1
	probe_fails mlx75024 'version 1.0.*build the bitstream anew'
	knobs tof faults/wrong_version 0x10000
	sleep 1
	probe_fails mlx75024 'version 3.0.*update the driver'
	knobs tof faults/wrong_version 4
	eventually bind mlx75024
}

test_stuck_core() {
	knobs tof faults/stuck 1
	exits 1 'cannot start' depthcam capture -o raw
	dmesg | tail >log
	has 'the core is stuck' log
	all_off

	knobs tof faults/stuck 0
	whole_frames 1
}

test_too_little_dma_memory() {
	echo 1 >$sim/no_dma_memory
	exits 1 'too little memory' depthcam capture -o raw
	echo 0 >$sim/no_dma_memory
	dmesg | tail >log
	has 'too little DMA memory' log
}

test_a_full_ccd_frame_in_this_boards_cma() {
	ccdcam capture --exposure 20ms -o image.fits
	same '6644 4452 0.02' "$(for key in NAXIS1 NAXIS2 EXPTIME; do header image.fits $key; done | xargs)"
	same 0 $(($(stat -c %s image.fits) % 2880))
	all_off
}

run_tests
