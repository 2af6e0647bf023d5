#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Fine modulation, the trigger, and each reading of what the data sheet leaves open.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"

set_up() {
	echo undo >$sim/property
	knobs tof wall_mm 0 noise 1 stuck_row 0 stuck_column 0 stuck_adc 0 temperature_k 300 \
		row_latency 0 cs_gates_latches 0 temperature_row 0
	bind mlx75024
}

selftest_fails() {
	! depthcam selftest >report || fail "it passed"
	has "^FAIL: $1\$" report
}

test_a_frequency_is_what_was_asked_for_or_is_refused() {
	for hz in $(xargs <"$dev/modulation_frequency_available"); do
		reads_back modulation_frequency "$hz" "$hz"
	done
	refuses modulation_frequency 13300000 24500000
	refuses modulation_frequency_alternate 20001000

	for pair in 13.3MHz:13333333 6.67MHz:6666667 24MHz:24000000; do
		depthcam capture -w 0,0,16,1 -m "${pair%:*}" -o - | depthcam info --json - >json
		same "${pair#*:}" "$(field frequency_hz <json)"
	done
	exits 2 'cannot make 24.1 MHz; .* is 24 MHz' depthcam capture -m 24.1MHz -o raw
	exits 2 'cannot make 4 MHz; .* is 5 MHz' depthcam capture -m 20MHz,4MHz -o raw
}

test_36_and_40_mhz_see_36_metres() {
	knobs tof wall_mm 36000 noise 0
	between 35900 36250 \
		"$(centre -t 5ms -g 3 -w 144,116,32,8 --min-amplitude 0 -m 36MHz,40MHz)"
}

test_external_trigger() {
	depthcam capture --external -n 2 -w 0,0,16,1 -o raw &
	eventually reads 1 "$dev/buffer/enable"
	sleep 1
	kill -0 $!
	pull_trigger tof $!
	same '0 1' "$(depthcam info --json raw | field sequence)"
	reads continuous "$dev/trigger_mode"
}

test_selftest_names_the_row_latency() {
	knobs tof row_latency 1
	selftest_fails 'the row latency is 1, not 0: [^;]*'

	with_property "$tof_node" melexis,row-latency=00000001 mlx75024
	depthcam selftest

	knobs tof row_latency 0
	selftest_fails 'the row latency is 0, not 1: [^;]*'
}

test_selftest_names_the_adc_latency() {
	latency=$(by_bus 7 13)
	with_property "$tof_node" opto-drivers,adc-latency=00000006 mlx75024
	selftest_fails "the ADC latency is $latency, not 6: [^;]*"

	knobs tof row_latency 1 stuck_column 32
	with_property "$tof_node" opto-drivers,adc-latency=00000040 mlx75024
	selftest_fails \
		"the ADC latency is $latency, not 64: .*; the row latency is 1, .*; COLUMN.5. is wrong"
}

test_selftest_finds_a_temperature_in_the_spare_rows_whether_or_not_cs_gates_latches() {
	knobs tof cs_gates_latches 1 temperature_row 246 temperature_k 333
	depthcam selftest >report
	same 2 "$(wc -l <report)"
	has '^test row 246 may be the temperature: .* would be (59|60|61) C' report
	set_up
}

run_tests
