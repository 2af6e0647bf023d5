#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The capture core, through the MLX75024.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"

set_up() {
	knobs tof faults/stuck 0 faults/wrong_id 0 faults/wrong_version 0
	echo 0 >$sim/no_dma_memory
	eventually bind mlx75024
	set_to window_height 16 sampling_frequency 200
	samples=$(($(cat "$dev/frame_bytes") / 2))
}

# whole_frames COUNT OPTION...: from the first byte, and numbered from 0
whole_frames() {
	local count="$1"

	shift
	iio_readdev -T 0 -s $((count * samples)) "$@" mlx75024 >raw
	same OPTOHEAD "$(head -c 8 raw)"
	same "$(seq 0 $((count - 1)) | xargs)" "$(depthcam info --json raw 2>error | field sequence)"
	same "" "$(cat error)"
}

test_any_buffer_size() {
	for size in 256 333 1025 4099 65536 300001; do
		whole_frames 2 -b $size
	done

	# A system call a sample is slow, and a row spans two blocks already.
	set_to window_height 1
	samples=$(($(cat "$dev/frame_bytes") / 2))
	same 4096 $samples
	whole_frames 2 -b 1
}

test_a_buffer_larger_than_dma_memory() {
	set_to buffer/length 2000000000
	same 4194304 "$(cat "$dev/buffer/length")"
	start_buffer
	same OPTOHEAD "$(head -c 8 "/dev/${dev##*/}")"
}

# The AXI DMAC has no limit.
test_a_whole_block_in_one_transfer() {
	limit=$(cat $sim/dma_max_segment)
	echo 4294967295 >$sim/dma_max_segment
	set_up
	whole_frames 2 -b 300001
	echo "$limit" >$sim/dma_max_segment
}

test_a_slow_reader_loses_nothing() {
	iio_readdev -T 0 -s $((6 * samples)) mlx75024 | (sleep 2 && cat) >raw
	depthcam info raw >report
	has '^6 good, 0 damaged, 0 missing' report
	has 'stalled [1-9]' report
}

test_kill_at_any_moment_leaves_the_next_capture_clean() {
	for delay in 0 0.1 0.15 0.2 0.25 0.3 0.4 0.6; do
		iio_readdev -T 0 -b 4096 mlx75024 >/dev/null &
		sleep $delay
		kill -9 $!
		wait $! || true
		whole_frames 1 -b 4096
	done
}

# An odd number of blocks leaves the kernel's read index on the second.
test_stop_after_any_number_of_blocks() {
	set_to buffer/length 4096
	for blocks in 0 1 1 2 3 1; do
		start_buffer
		dd if="/dev/${dev##*/}" of=start bs=4096 count=$blocks
		[ $blocks = 0 ] || same OPTOHEAD "$(head -c 8 start)"
		set_to buffer/enable 0
	done
	all_off
}

test_through_iiod() {
	start_iiod
	whole_frames 3 -u ip:127.0.0.1 -b 8192
	depthcam capture --uri ip:127.0.0.1 -n 2 -o - | depthcam info - >report
	has '^2 good' report

	start_buffer
	exits 1 'cannot use mlx75024: another' depthcam capture --uri ip:127.0.0.1 -o -
}

test_settings_during_capture() {
	start_buffer
	refuses window_width 160
	set_to in_intensity_integration_time 0.0001
	dd if="/dev/${dev##*/}" of=raw bs=4096 count=$((5 * samples / 2048))
	same 0.000100000 "$(depthcam info --json raw | tail -n 1 | field integration_s)"
}

test_suspend_during_capture_is_visible() {
	start_buffer
	exec 3<"/dev/${dev##*/}"
	dd of=raw bs=4096 count=$((samples / 2048 + 3)) <&3
	suspend_and_resume
	dd bs=4096 count=$((3 * samples / 2048)) <&3 >>raw
	exits 1 'frame 1 is cut short' depthcam info raw
	has '^3 good' stdout
}

test_unbind_during_capture() {
	depthcam capture -n 0 -o - >/dev/null 2>error &
	eventually reads 1 "$dev/buffer/enable"
	bind mlx75024
	kill -INT $! || true
	wait $! || true
	all_off
	set_up
	whole_frames 1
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
	probe_fails mlx75024 'version 2.1'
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

run_tests
