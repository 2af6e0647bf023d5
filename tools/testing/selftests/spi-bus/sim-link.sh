#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# What can go wrong between a camera's FPGA and its driver on SPI, through the MLX75024.
# With no noise in the sensor, every frame must give the very same picture.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"
# shellcheck source=tools/testing/selftests/lib/link.sh
. "$(dirname "$0")/../lib/link.sh"

# right_frames COUNT: they are all there, and as a clean link gives them
right_frames() {
	whole_frames "$1"
	depthcam capture raw -n "$1" --force -o seen.npy

	knobs tof faults/mosi_error_ppm 0 faults/miso_error_ppm 0 faults/short_transfer 0
	whole_frames "$1"
	depthcam capture raw -n "$1" --force -o clean.npy
	cmp seen.npy clean.npy
}

test_bit_errors_on_mosi_cost_nothing() {
	knobs tof faults/mosi_error_ppm 10000
	right_frames 3
	logged 'a command took [0-9]+ tries'
}

# No block of a page would get through.
test_bit_errors_on_miso_cost_nothing() {
	knobs tof faults/miso_error_ppm 2000
	right_frames 3
	logged 'a command took [0-9]+ tries'
}

test_short_and_failed_transfers_cost_nothing() {
	while sleep 0.05; do
		knobs tof faults/short_transfer 1 faults/spi_error 1
	done &
	whole_frames 4
	kill $!
	logged 'a transfer failed: -(EIO|5)'

	knobs tof faults/spi_error 0 faults/short_transfer 8
	right_frames 2
}

# The tries are a millisecond or more apart. The fault strikes only acknowledgements.
test_an_outage_as_long_as_the_watchdog_allows_costs_nothing() {
	knobs tof faults/first_byte 5 faults/spared 2 faults/spi_error 500
	whole_frames 3
	logged 'a command took 501 tries'
	same 50000000 "$(cat $sim/tof/last_hz)"
}

test_lost_interrupts_cost_nothing() {
	knobs tof faults/lost_irq 1000
	whole_frames 2
	between 0 999 "$(cat $sim/tof/faults/lost_irq)"
}

test_the_data_ready_line_interrupts() {
	before=$(awk '/spi1.0/ { print $2 + $3 }' /proc/interrupts)
	whole_frames 1
	between $((before + 1)) 99999 "$(awk '/spi1.0/ { print $2 + $3 }' /proc/interrupts)"
}

test_a_controller_with_short_transfers() {
	echo 160 >$sim/camera_spi/max_transfer
	tof_stream 2
	whole_frames 2

	echo 64 >$sim/camera_spi/max_transfer
	probe_fails mlx75024 'moves only 64 bytes at once'
}

# The kernel holds two of these frames and the FPGA under two, and each takes 1000 us of light.
test_a_slow_reader_gets_no_old_frames_and_no_extra_light() {
	lit=$(cat $sim/tof/lit_us)
	start_buffer
	eventually reads $((2 * samples)) "$dev/buffer/data_available"
	eventually light_stands_still
	between 2990 4000 $(($(cat $sim/tof/lit_us) - lit))

	head -c $((12 * samples)) "/dev/${dev##*/}" >raw
	same '0 1 2 3 4 5' "$(depthcam info --json raw | field sequence)"
}

# breaks_off FAULT VALUE MESSAGE: in the second frame; only the first is then kept.
# The frames are larger than all that the driver can have fetched ahead of the reader.
breaks_off() {
	tof_stream 64
	start_buffer
	exec 3<"/dev/${dev##*/}"
	dd of=raw bs=4096 count=$((samples / 2048 + 1)) iflag=fullblock <&3
	knobs tof "faults/$1" "$2"

	! cat <&3 >>raw 2>error || fail "the reader saw no error"
	has 'Input/output error' error
	logged "$3"
	eventually reads 0 "$dev/buffer/enable"
	eventually reads N "$(find $sim/tof-* -name on | head -n 1)"
	exec 3<&-

	exits 0 'bytes were in no whole, good frame' depthcam info raw
	has '^1 good, 0 damaged' stdout
}

test_a_reload_in_mid_frame_ends_the_capture_and_not_the_next() {
	breaks_off reload 1000 'the FPGA has been loaded anew'
	set_to gain_mode 2
	all_off
	tof_stream 2
	whole_frames 1
}

test_a_lost_clock_ends_the_capture_and_not_the_next() {
	breaks_off clock_lost 1 'no FPGA answers'

	knobs tof faults/clock_lost 0
	set_to window_height 2
	samples=$(($(cat "$dev/frame_bytes") / 2))
	whole_frames 1
}

# The word lies in the first frame, some pages in. The header's time differs between captures.
test_a_wrong_bit_in_the_sdram_ends_the_capture_with_no_wrong_sample() {
	tof_stream 16
	knobs tof faults/sdram_error 4000
	exec 3<"/dev/${dev##*/}"
	start_buffer
	! cat <&3 >partial 2>error || fail "the reader saw no error"
	has 'Input/output error' error
	logged 'SDRAM has damaged the stream'
	eventually reads 0 "$dev/buffer/enable"
	exec 3<&-

	bytes=$(wc -c <partial)
	between 4096 $((2 * samples - 4096)) "$bytes"
	whole_frames 1
	head -c "$bytes" raw | tail -c +161 >clean
	tail -c +161 partial | cmp - clean
}

test_a_reload_between_captures_goes_unnoticed() {
	whole_frames 1
	knobs tof faults/reload 1
	whole_frames 1
}

test_an_absent_fpga_is_named() {
	knobs tof faults/unloaded 1
	exits 1 'cannot start' depthcam capture -o raw
	all_off

	probe_fails mlx75024 'no FPGA answers: load its bitstream'
	exits 1 'probe of spi1.0 failed: no FPGA answers' depthcam view
}

test_the_other_cameras_bitstream_raises_no_supply() {
	bind kai29050
	knobs ccd faults/other_design 1
	# This fault would be used up by the first rail to rise.
	echo 1 >$sim/ccd-esd/enable_error
	! start_buffer || fail "it started"
	logged 'the FPGA has another design now'
	probe_fails kai29050 'ID 0x4f500001 is not the kai29050'

	reads 1 $sim/ccd-esd/enable_error
	echo 0 >$sim/ccd-esd/enable_error
	knobs ccd faults/other_design 0
	bind kai29050
}

test_both_cameras_share_the_bus() {
	ccdcam capture -r 2225-2226 -e 1ms -o ccd.raw &
	whole_frames 3
	wait $!
	ccdcam info ccd.raw >report
	has '^1 good' report
}

run_tests
