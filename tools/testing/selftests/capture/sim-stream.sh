#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The capture core on either bus, through the MLX75024.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"

set_up() {
	tof_stream "$(by_bus 16 2)"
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

test_a_buffer_larger_than_memory() {
	set_to buffer/length 2000000000
	start_buffer
	same OPTOHEAD "$(head -c 8 "/dev/${dev##*/}")"
}

# The block is longer than all that the kernel holds on SPI, and comes in many reads.
test_a_block_of_over_a_million_samples() {
	set_to window_height 240
	samples=$(($(cat "$dev/frame_bytes") / 2))
	whole_frames 1 -b 1100000
}

read_once_the_core_waits() {
	dd bs=8 count=1
	eventually light_stands_still
	cat
}

test_a_slow_reader_loses_nothing() {
	frames=$(by_bus 6 16)
	iio_readdev -T 0 -s $((frames * samples)) mlx75024 | read_once_the_core_waits >raw
	depthcam info raw >report
	has "^$frames good, 0 damaged, 0 missing" report
	# On SPI the next frame waits before it starts; spi-bus/ shows that.
	[ $bus = spi ] || has 'stalled [0-9.]*[1-9]' report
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

last_frame_is_from() {
	seconds=$(depthcam info --json raw 2>/dev/null | tail -n 1 | field timestamp_ns | cut -c1-10)
	[ "${seconds:-0}" -ge "$1" ] && [ "$seconds" -le "$(date +%s)" ]
}

test_time_stamps_follow_the_clock() {
	depthcam capture -w 0,0,16,1 -t 10us -r 200 -n 0 -o raw &
	eventually last_frame_is_from 1
	eventually last_frame_is_from $((seconds + 3))

	# The simulated core is far slower than the board, so its own count is seconds behind.
	depthcam info --json raw >report 2>/dev/null
	frames=$(wc -l <report)
	echo "$(head -n 1 report | field timestamp_ns) $(tail -n 1 report | field timestamp_ns)" >stamps
	between 1 1000 "$(awk -v frames="$frames" '{ print ($2 - $1) / 1e9 - frames / 200 }' stamps)"

	for step in 86400 -86400; do
		date -s @$(($(date +%s) + step)) >/dev/null
		eventually last_frame_is_from "$(date +%s)"
	done

	kill $!
	wait $!
	depthcam info raw >report 2>error
	same '' "$(cat error)"
}

test_only_the_owner_tells_the_time() {
	! set_to owner_time 1800000000000000000 || fail "a stranger has set the time"
	(
		set_to owner 'a test' owner_time "$(($(date +%s) + 1000))000000000"
		between 900e9 1000e9 "$(cat "$dev/owner_time")"
		refuses owner_time 9000000000000000000
	)
	eventually reads 0 "$dev/owner_time"
}

test_through_iiod() {
	start_iiod
	whole_frames 3 -u ip:127.0.0.1 -b 8192
	depthcam capture --uri ip:127.0.0.1 -w 0,0,320,2 -n 2 -o - | depthcam info - >report
	has '^2 good' report

	start_buffer
	exits 1 'mlx75024 is in use by another program: .*pid' depthcam capture --uri ip:127.0.0.1 -o -
}

test_a_dead_reader_ends_its_capture_and_a_paused_one_does_not() {
	iio_readdev -T 0 -b 4096 mlx75024 >/dev/null &
	eventually reads 1 "$dev/buffer/enable"
	kill -STOP $!
	sleep 1
	reads 1 "$dev/buffer/enable"
	reads "iio_readdev (pid $!)" "$dev/owner"

	kill -9 $!
	eventually reads 0 "$dev/buffer/enable"
	eventually reads '' "$dev/owner"
	all_off
}

test_a_dead_owner_leaves_the_settings_as_it_found_them() {
	(set_to owner 'a test' flip 1 && exec sleep 1000) &
	eventually reads 1 "$dev/flip"
	! set_to owner another || fail "the claim was taken over"
	! start_buffer || fail "another program started a capture"
	exits 1 'in use by another program: a test$' depthcam capture -o raw

	kill -9 $!
	eventually reads '' "$dev/owner"
	reads 0 "$dev/flip"
}

test_a_start_right_after_a_dead_owner_waits_for_the_tidying() {
	for _ in 1 2 3 4; do
		(set_to owner 'a test' flip 1)
		start_buffer
		reads 0 "$dev/flip"
		set_to buffer/enable 0
	done
}

test_of_two_that_start_together_one_wins() {
	for width in 16 32; do
		depthcam capture -n 0 -w 0,0,$width,1 -o $width.raw 2>$width.error &
		echo $! >$width.pid
	done
	eventually grep -q 'in use by another program: depthcam' 16.error 32.error

	winner=16
	[ ! -s 16.error ] || winner=32
	eventually [ -e $winner.raw ]
	kill -INT "$(cat $winner.pid)"
	wait "$(cat $winner.pid)"
	same "$winner.raw" "$(echo ./*.raw | cut -c3-)"
	same "[0, 0, $winner, 1]" "$(depthcam info --json $winner.raw | head -n 1 | field window)"
}

test_a_stock_client_that_stops_the_capture_is_named() {
	depthcam capture -n 0 -w 0,0,16,1 -o raw 2>error &
	eventually [ -e raw ]
	iio_readdev -s 1 mlx75024 >/dev/null 2>&1 || true
	wait $! && fail "it claimed success"

	has 'such as iio_readdev, has stopped it; raw has [0-9]+ frame' error
	depthcam info raw >/dev/null
}

test_settings_during_capture() {
	start_buffer
	refuses window_width 160
	set_to in_intensity_integration_time 0.0001
	dd if="/dev/${dev##*/}" of=raw bs=4096 count=$(($(by_bus 5 7) * samples / 2048))
	same 0.0001 "$(depthcam info --json raw | tail -n 1 | field integration_s)"
}

# A frame is longer than all that the kernel holds, so the suspend falls within the second.
test_suspend_during_capture_is_visible() {
	bind_with_short_buffer mlx75024
	set_to window_height 16 sampling_frequency 200
	samples=$(($(cat "$dev/frame_bytes") / 2))
	start_buffer
	exec 3<"/dev/${dev##*/}"
	dd of=raw bs=4096 count=$((samples / 2048 + 3)) iflag=fullblock <&3
	suspend_and_resume
	dd bs=4096 count=$((3 * samples / 2048)) iflag=fullblock <&3 >>raw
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

run_tests
