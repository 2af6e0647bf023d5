#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The CCD's windows and overlap, its power between captures, and what bring-up may change.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"

set_up() {
	echo undo >$sim/property
	knobs ccd noise 0 output_mismatch 0 scene 0 reversed 0 reset_delay 0 temperature_k 300
	bind kai29050
}

test_a_window_grows_to_be_centred() {
	set_to overlap 1 vertical_skip 8 window_left 3000 window_width 100
	same '3000 644' "$(cat "$dev/window_left" "$dev/window_width" | xargs)"
	refuses vertical_skip 3 256
}

test_a_window_with_skipped_rows_and_the_settings_put_back() {
	ccdcam capture -r 2200-2251 --columns 3001-3300 --skip 4 --black -o w.fits -p w.png
	same '300 11 3001 2200 4 500.' \
		"$(for key in NAXIS1 NAXIS2 XORGSUBF YORGSUBF YSKIP BLACKA; do
			header w.fits $key
		done | xargs)"
	same '6644 4452' "$(cd "$dev" && cat window_width window_height | xargs)"

	exits 2 'go in twos' ccdcam capture --skip 3 -o a.raw
	exits 2 'within 0-6643' ccdcam capture --columns 0-6644 -o a.raw
}

test_overlapped_frames_equal_the_others() {
	ccdcam capture -r 2225-2226 -e 1ms -o plain.raw
	ccdcam capture -r 2225-2226 -e 1ms --overlap -n 2 -o o.raw

	ccdcam convert plain.raw -o plain.npy
	ccdcam convert o-0001.raw -o first.npy
	cmp plain.npy first.npy
	exits 2 'cannot go with --external' ccdcam capture --overlap --external -o a.raw
}

test_a_slow_reader_gets_the_true_exposure() {
	bind_with_short_buffer kai29050
	set_to overlap 1 window_top 2220 window_height 12 \
		in_intensity_integration_time 0.002 buffer/length 4096
	start_buffer

	# The second exposure starts with the first read-out, and cannot end before it is read.
	dd if="/dev/${dev##*/}" of=raw bs=4096 count=$(($(cat "$dev/frame_bytes") / 2048))
	ccdcam info --json raw >report
	same 0.002 "$(head -n 1 report | field exposure_s)"
	seconds=$(tail -n 1 report | field exposure_s)
	between 0.00203 1000 "$seconds"

	exits 0 'frame 1 was exposed for .* not 0.002 s' ccdcam convert raw -o late.fits
	same "$seconds" "$(header late-0002.fits EXPTIME)"
}

test_selftest_finds_the_direction_of_transfer() {
	knobs ccd noise 1 reversed 1
	! ccdcam selftest >report || fail "the wrong direction passed"
	has '^FAIL: the vertical clocks must run reverse: .* set opto-drivers,reverse' report
	reads forward "$dev/vertical_clocks"

	with_property "$ccd_node" opto-drivers,reverse-vertical-clocks= kai29050
	ccdcam selftest --json >report
	same reverse "$(field direction <report)"
	reads reverse "$dev/vertical_clocks"
}

test_selftest_passes_only_with_a_picture() {
	knobs ccd reset_delay 2
	! ccdcam selftest >report || fail "a blind sensor passed"
	has 'no picture in either direction' report

	with_property "$ccd_node" opto-drivers,reset-gate-pattern=00000040 kai29050
	ccdcam selftest >report
	has '^pass: .* forward' report
}

test_the_sensor_can_stay_powered() {
	echo 1 >$sim/ccd-rd/enable_error
	! set_to keep_powered 1 || fail "it claimed to be powered"
	reads 0 "$dev/keep_powered"
	all_off

	ccdcam power on
	# This fault would stop a capture that had to raise a supply.
	echo 1 >$sim/ccd-esd/enable_error
	start_buffer
	set_to buffer/enable 0
	echo 0 >$sim/ccd-esd/enable_error
	reads 1 $sim/ccd/powered

	# The supplies are off during a suspend, so this fault is used up by the resume.
	echo 1 >$sim/ccd-og/enable_error
	suspend_and_resume
	all_off
	suspend_and_resume
	reads 1 $sim/ccd/powered

	ccdcam power off
	all_off
	set_to keep_powered 1
	bind kai29050
	all_off
}

test_fits_gets_the_temperature_of_an_optional_channel() {
	names=$(printf 'devid\0temperature\0' | od -An -tx1 | tr -d ' \n')
	[ ! -e "$dev/in_temp0_input" ] || fail "there is a temperature without a thermometer"

	knobs ccd temperature_k 263
	with_property "$ccd_node" "io-channel-names=$names" kai29050
	reads -10150 "$dev/in_temp0_input"
	ccdcam capture -r 2225-2226 -e 1ms -o cold.fits
	same -10.15 "$(header cold.fits CCD-TEMP)"
	set_up
}

run_tests
