#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"

set_up() {
	knobs tof wall_mm 0 noise 1 stuck_row 0 stuck_column 0 stuck_adc 0 temperature_k 300
	bind mlx75024
}

test_values_read_back_as_achieved() {
	same 1245184 "$(cat "$dev/frame_bytes")"
	same '[0.000001000 0.000000025 0.005000000]' \
		"$(cat "$dev/in_intensity_integration_time_available")"
	has '^5000000 5714285 6000000 .* 13000000 13333333 14000000 .* 39000000 40000000$' \
		"$dev/modulation_frequency_available"
	reads_back in_intensity_integration_time 0.00010003 0.000100050
	reads_back modulation_frequency 13333334 13333333
	reads_back modulation_frequency_alternate 0 0
	reads_back window_left 288 288
	same 32 "$(cat "$dev/window_width")"
	set_to window_left 0 sampling_frequency 9000
	between 225 232 "$(cat "$dev/sampling_frequency")"
}

test_bad_writes_change_nothing() {
	refuses in_intensity_integration_time 0 0.0000009 0.0051 4294967296.0001 .
	refuses modulation_frequency 0 4000000 14100000 40000001
	refuses sampling_frequency 0 0.09 10001
	refuses gain_mode 0 4
	refuses window_left 8 320
	refuses window_height 0 241
	refuses flip 2
	refuses test_pattern row
}

test_the_duty_limit() {
	same 25 "$(cat "$dev/illumination_duty_limit")"
	set_to in_intensity_integration_time 0.00125
	refuses in_intensity_integration_time 0.00126
	refuses in_intensity_integration_time_alternate 0.002
	refuses sampling_frequency 51

	# The tool lowers the rate by itself, and puts both back.
	depthcam capture -t 5ms -w 0,0,16,1 -o raw
	same '0.001250000 50.000000000' \
		"$(cat "$dev/in_intensity_integration_time" "$dev/sampling_frequency" | xargs)"
}

test_a_duty_beyond_the_bitstream_is_told() {
	with_property "$tof_node" melexis,illumination-duty-percent=00000033 mlx75024
	echo undo >$sim/property
	dmesg | tail >log
	has 'duty of 51%, but the bitstream allows only 50%' log
	reads 50 "$dev/illumination_duty_limit"
}

test_latches_and_power() {
	depthcam capture --gain bypass --mirror -w 0,0,16,1 -o raw
	same $((0x802c)) "$(cat $sim/tof/latches)"
	reads 1 $sim/tof/powered_down
	all_off
}

test_frames_carry_time_and_temperature() {
	knobs tof temperature_k 320
	bind mlx75024
	before=$(date +%s)
	depthcam capture -w 16,5,32,2 --flip -o - | depthcam info --json - >json
	same 46.85 "$(field temperature_c <json)"
	same '[16, 5, 32, 2]' "$(field window <json)"
	between "$before" $(($(date +%s) + 1)) "$(field timestamp_ns <json | cut -c1-10)"
}

test_distance_through_a_pipe() {
	knobs tof wall_mm 1500
	set_to window_top "$(by_bus 0 118)" window_height "$(by_bus 240 4)"
	iio_readdev -T 0 -b 16384 mlx75024 | centre - >mm
	between 1500 1620 "$(cat mm)"
}

test_what_ran_before_changes_nothing() {
	describe() {
		depthcam capture -w 0,0,16,1 -o - | depthcam info --json - | sed 's/.*stalled_s[^,]*//'
	}

	fresh=$(describe)
	set_to flip 1 mirror 1 test_pattern columns gain_mode 3 modulation_frequency 10000000 \
		modulation_frequency_alternate 40000000 in_intensity_integration_time 0.0001 \
		in_intensity_integration_time_alternate 0.00005 sampling_frequency 1 \
		sample_format iq trigger_mode external
	same "$fresh" "$(describe)"
	reads external "$dev/trigger_mode"
}

test_two_frequencies_see_further() {
	knobs tof wall_mm 9000 noise "$(by_bus 1 0)"
	set -- -t 5ms -w 144,116,32,8 --average "$(by_bus 4 1)" --min-amplitude 0
	between 1400 1750 "$(centre "$@" -m 20MHz)"
	between 8900 9250 "$(centre "$@" -m 20MHz,13.33MHz)"
}

test_with_no_option_a_near_wall_and_a_far_one_are_right() {
	for mm in 400 9000; do
		knobs tof wall_mm $mm
		between $((mm - 150)) $((mm + 300)) "$(centre -w 144,116,32,8 2>errors)"
		reads '' errors
	done
}

test_a_short_integration_fills_in_for_a_saturated_one() {
	knobs tof wall_mm 500
	same 0 "$(centre -w 144,116,32,8 -t 1ms)"
	between 500 620 "$(centre -w 144,116,32,8 -t 50us,1ms)"
}

test_i_and_q_are_a_quarter_of_the_bytes_and_the_same_distances() {
	set_to sample_format iq
	same '311296 taps iq' "$(cat "$dev/frame_bytes" "$dev/sample_format_available" | xargs)"
	set_to sample_format taps

	knobs tof noise 0
	set -- -w 32,60,64,2 --mirror
	depthcam capture "$@" -o - | depthcam depth - -o taps.npy
	depthcam capture "$@" --iq -o iq.raw
	same iq "$(depthcam info --json iq.raw | field sample_format)"
	depthcam depth iq.raw -o iq.npy
	cmp taps.npy iq.npy
	reads taps "$dev/sample_format"
}

test_i_and_q_need_a_core_that_covers_the_adcs() {
	with_property "$tof_node" opto-drivers,adc-bits=0000000e mlx75024
	echo undo >$sim/property
	exits 1 'needs a bitstream whose IQ_BITS' depthcam capture --iq -o raw
	refuses sample_format iq
}

# A selftest reads a whole frame, which takes long on SPI, so one fault must do there.
test_selftest_names_the_faulty_line() {
	depthcam selftest
	head -n "$(by_bus 5 1)" >faults <<-EOF
		stuck_adc $((2 << 16 | 1024)) bit 10 of OUT2's ADC is stuck at 0
		stuck_adc 1 bit 0 of OUT0's ADC is stuck at 0
		stuck_row 16 ROW[4] is wrong
		stuck_column 2 COLUMN[1] is wrong
		stuck_column 32 COLUMN[5] is wrong
	EOF

	while read -r knob value message; do
		knobs tof stuck_row 0 stuck_column 0 stuck_adc 0 "$knob" "$value"
		! depthcam selftest >report || fail "$knob passed"
		same "FAIL: $message" "$(cat report)"
	done <faults
}

run_tests
