#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

# scene SETTING VALUE: for the driver's sensor and for spidev's
scene() {
	echo "$2" | tee "$sim/line0/$1" >"$sim/line1/$1"
}

raw() {
	linescan "$@" --spidev /dev/spidev0.3 --gpio "$gpiochip:1"
}

set_up() {
	dev=$(iio_device mlx75306)
	gpiochip=$(basename /sys/bus/platform/devices/simboard/gpiochip*)
	scene light_nw_cm2 50000
	scene wire_width_um 1234
	scene wire_swing_um 2000
	scene prnu_permille 20
	scene wire_centre_um 3550
	scene blur_um 80
	scene dead_pixel 0
	scene oscillator_khz 10000
	scene faults/miso_high 0
	scene faults/adc 0
}

# worst_error TRUTH FILE LINES
worst_error() {
	same "$3" "$(grep -c '^[0-9.]*$' "$2")"
	awk -v truth="$1" '{ e = $1 - truth; if (e < 0) e = -e; if (e > w) w = e } END { print w }' "$2"
}

settings() {
	(cd "$dev" && cat in_intensity_integration_time resolution threshold_high threshold_low \
		readout_direction test_pattern buffer/enable)
}

test_measure_within_5_um_over_a_whole_swing() {
	linescan measure -n 700 >widths
	between 0 5 "$(worst_error 1234 widths 700)"
	raw measure -n 700 >widths
	between 0 5 "$(worst_error 1234 widths 700)"
}

test_measure_position_in_any_window() {
	scene wire_swing_um 0
	for window in 2-143 50-95; do
		between 3547 3553 "$(linescan measure -w $window --average 8 --print centroid)"
		between 2930 2936 "$(linescan measure -w $window --average 8 --print left)"
	done
	between 615 619 "$(linescan measure --magnification 2)"
	linescan measure --json >json
	has '^\{"count": 0, .*"width_um": 123[0-9.]+, "centroid_um": 35.*"right_um": 41.*\}$' json
}

test_measure_without_a_shadow() {
	scene wire_width_um 0
	exits 1 'too little contrast' linescan measure --json
	has '"width_um": null' stdout
}

test_measure_never_reports_a_dead_pixel() {
	scene wire_swing_um 0
	scene wire_width_um 3000
	scene wire_centre_um 1000
	scene dead_pixel 100
	exits 1 'runs off the end' linescan measure
	reads nan stdout

	scene wire_width_um 0
	linescan capture -n 16 -o flat.csv
	scene wire_width_um 1234
	scene wire_centre_um 3550
	exits 0 'flat.csv: pixel 100 is dead' linescan measure --flat flat.csv
	between 1229 1239 "$(cat stdout)"

	exits 0 'saturated pixels, which stay at 255' linescan capture -n 1 -t 2ms --flat flat.csv
	exits 1 'would replace the input' linescan capture --flat flat.csv --force -o flat.csv
}

test_measure_sees_saturation_at_every_resolution() {
	for bits in 8 4; do
		exits 1 saturated linescan measure -t 2ms -b $bits
		reads nan stdout
	done
	for bits in 2 1; do
		exits 0 saturated linescan measure -t 2ms -b $bits
		linescan measure -b $bits >widths 2>error
		same '' "$(cat error)"
	done
}

test_measure_soft_edges() {
	scene wire_width_um 1750
	scene wire_swing_um 500
	scene blur_um 1200
	scene prnu_permille 0
	linescan measure -n 40 --average 8 >widths
	between 0 5 "$(worst_error 1750 widths 40)"

	scene wire_width_um 1000
	exits 1 'no dark core' linescan measure
}

test_dark_and_flat_undo_the_worst_nonuniformity() {
	scene prnu_permille 120
	scene light_nw_cm2 0
	linescan capture -n 64 -o dark.csv
	scene light_nw_cm2 50000
	scene wire_width_um 0
	linescan capture -n 64 -o flat.csv
	scene wire_width_um 1234

	linescan measure -n 700 >widths
	between 5 20 "$(worst_error 1234 widths 700)"
	linescan measure -n 700 --dark dark.csv --flat flat.csv >widths
	between 0 5 "$(worst_error 1234 widths 700)"
	# The mean square: 0.7 um RMS
	between 0 0.49 "$(awk '{ sum += ($1 - 1234) * ($1 - 1234) } END { print sum / NR }' widths)"
	exits 1 'almost no light' linescan capture --flat dark.csv
}

test_auto_exposure() {
	for light in 400 50000 2000000; do
		scene light_nw_cm2 $light
		exits 0 'peak (19|20)[0-9] of 255$' linescan capture -a -n 1
	done
	exits 0 'peak (19|20)[0-9] of 255$' raw capture -a -n 1
	scene light_nw_cm2 0
	exits 0 'too little light' linescan capture -a -n 1
}

test_every_path_gives_the_same_csv() {
	start_iiod
	set -- capture -n 3 -w 9-12 --pattern zebra1 -b 2 --threshold-high 14 --direction reverse
	linescan "$@" >local.csv
	linescan "$@" --uri ip:127.0.0.1 >remote.csv
	raw "$@" >spidev.csv
	linescan "$@" --spidev /dev/spidev0.5 --speed 1MHz >timed.csv

	for file in *.csv; do
		same count,timestamp_ns,integration_us,temperature_c,pixel9,pixel10,pixel11,pixel12,linescan_format \
			"$(head -n 1 "$file")"
		same 2,500.0,25.0,64,0,64,0,1 "$(tail -n 1 "$file" | cut -d, -f1,3-)"
	done
}

test_settings_are_put_back() {
	before=$(settings)
	linescan capture -n 2 -t 3ms -b 1 --threshold-low 1 --direction reverse >/dev/null
	linescan selftest >/dev/null
	same "$before" "$(settings)"
}

test_longest_exposure_on_any_oscillator() {
	for khz in 8500 11500; do
		scene oscillator_khz $khz
		same 14 "$(linescan capture -n 15 -t 94.4ms | tail -n 1 | cut -d, -f1)"
		same 2 "$(raw capture -n 3 -t 94.4ms | tail -n 1 | cut -d, -f1)"
	done
	exits 1 'longest safe integration is 25ms' linescan capture -t 30ms --spidev /dev/spidev0.3
}

# strike MODEL FAULT: once a capture is under way
strike() {
	goal=$(($(cat "$1/readouts") + 20))
	until [ "$(cat "$1/readouts")" -ge $goal ]; do
		sleep 0.05
	done
	echo 1 >"$1/faults/$2"
}

test_lost_frames_are_reported() {
	for fault in crc echo stall deaf; do
		for line in 0 1; do
			strike $sim/line$line $fault &
			[ $line = 0 ] && tool=linescan || tool=raw
			exits 0 ': 1 exposures were lost' "$tool" capture -n 100 -t 10ms
			same 100 "$(tail -n 1 stdout | cut -d, -f1)"
			wait
		done
	done
}

test_selftest_names_a_dead_pixel() {
	same 4 "$(linescan selftest | grep -c pass)"
	raw selftest
	scene dead_pixel 77
	linescan selftest >report && fail "a dead pixel passed"
	has '^zebra1 +FAIL: pixel 77 is 0, not high$' report
	has '^zebra2 +pass' report
}

test_selftest_in_bright_light() {
	scene light_nw_cm2 1000000
	exits 1 'cover the sensor' linescan selftest --json
	has '"pattern": "zebra2", "pass": false' stdout
}

test_view_draws_the_shadow() {
	scene wire_swing_um 0
	linescan view >picture
	has '^ {4}(█){29,30}.{0,3} {11,12}.{0,3}(█){29,30}$' picture
	has '^line 0  500us .* 25 C  lost 0$' picture
}

test_a_second_program_is_refused_by_the_name_of_the_first() {
	before=$(settings)
	start_iiod
	linescan capture -n 100000000 -t 1ms -o big.npy 2>error &
	eventually [ -e big.npy ]
	exits 1 "in use by another program: linescan \(pid $! " linescan capture -t 2ms
	exits 1 "linescan \(pid $! " linescan capture -t 2ms --uri ip:127.0.0.1
	same 0.001000000 "$(cat "$dev/in_intensity_integration_time")"
	kill -INT $!
	wait $! && fail "it claimed success"

	has '^linescan: interrupted by SIGINT; big.npy has [0-9]+ lines?$' error
	same "$before" "$(settings)"
}

test_interrupt_ends_an_endless_capture() {
	linescan capture -n 0 -o all.csv --spidev /dev/spidev0.3 &
	sleep 1
	kill -INT $!
	wait $!
	has ',1$' all.csv
	same Y "$(cat $sim/line1/asleep)"
}

test_a_picture_is_whole_or_leaves_the_old_one() {
	mkdir small
	mount -t tmpfs -o size=16k tmpfs small
	echo old >small/a.png
	exits 1 'No space left' linescan capture -n 2000 --force -o small/a.png
	same "a.png old" "$(ls -A small) $(cat small/a.png)"
	umount small
}

test_no_file_is_replaced_unasked_or_for_nothing() {
	for output in "capture -o a.csv" "capture -o a.npy" "capture -o a.png" "dump -o a.txt"; do
		file=${output##* }
		echo old >"$file"
		# shellcheck disable=SC2086 # a command and its option
		set -- linescan $output -n 2

		exits 1 "$file exists; --force replaces it" "$@"
		exits 1 'no IIO device' "$@" --force --device nowhere
		reads old "$file"
		"$@" --force
		! reads old "$file" || fail "--force left $file"
	done
}

test_a_slow_line_reaches_the_file_before_the_next_comes() {
	for file in a.csv a.npy; do
		linescan capture -n 0 --rate 0.002 -o $file &
		eventually [ -e $file ]
		kill -9 $!
		wait $! || true
		same 1 "$(linescan measure $file | wc -l)"
	done
}

test_closed_pipe_ends_it_quietly() {
	linescan capture -n 0 2>error | head -n 2 >/dev/null
	linescan measure --follow 2>>error | head -n 2 >/dev/null
	same "0 " "$(cat "$dev/buffer/enable") $(cat error)"
}

test_no_chip() {
	scene faults/miso_high 100000
	exits 1 'check the wiring' raw measure
	exits 1 'does not answer' linescan measure
	scene faults/miso_high 0
}

# period_us COMMAND...: the median of a capture
period_us() {
	"$@" -n 11 | awk -F, 'NR > 2 { print int(($2 - t) / 1e3) } { t = $2 }' | sort -n | sed -n 5p
}

test_pacing() {
	echo 100 >"$(iio_device simboard-timer)/sampling_frequency"
	between 9900 10100 "$(period_us linescan capture --trigger simboard-timer)"
	between 3900 4100 "$(period_us linescan capture --trigger simboard-timer --rate 250)"
	between 9900 10100 "$(period_us linescan capture --trigger simboard-timer)"
	between 4900 5100 "$(period_us linescan capture --rate 200Hz)"
	between 4900 5100 "$(period_us raw capture --rate 200Hz)"
	reads '' "$dev/trigger/current_trigger"

	exits 1 "no trigger is called 'x'; .*simboard-timer" linescan capture --trigger x
	exits 2 'leave no time for an integration' linescan capture --rate 1kHz -t 2ms
}

test_what_ran_before_changes_nothing() {
	iio_readdev -t simboard-timer -b 1 -s 1 mlx75306 >/dev/null
	echo 0.003 >"$dev/in_intensity_integration_time"
	echo 2 >"$dev/resolution"
	echo zebra1 >"$dev/test_pattern"
	echo 20 >"$dev/sampling_frequency"
	before=$(settings)

	between 500 1500 "$(period_us linescan capture)"
	between 1229 1239 "$(linescan measure)"
	same "$before" "$(settings)"
	reads simboard-timer "$dev/trigger/current_trigger"

	echo spi0.0 >/sys/bus/spi/drivers/mlx75306/unbind
	echo spi0.0 >/sys/bus/spi/drivers/mlx75306/bind
}

test_each_line_has_its_own_integration() {
	scene wire_width_um 0
	for file in a.csv a.npy; do
		linescan capture -n 0 -o $file &
		eventually [ -e $file ]
		echo 0.00025 >"$dev/in_intensity_integration_time"
		sleep 0.2
		kill -INT $!
		wait $!
	done

	same '250.0 dim 500.0 bright' \
		"$(awk -F, 'NR > 1 { print $3, ($80 > 150 ? "bright" : "dim") }' a.csv | sort -u | xargs)"
	has '^integration_us 500.0$' a.npy
	has '^from_line [0-9]+ [0-9]+ 250.0$' a.npy
}

test_another_resolution_ends_it_and_gives_no_wrong_width() {
	linescan measure -n 0 >widths 2>error &
	eventually [ -s widths ]
	echo 1 >"$dev/resolution"
	wait $! && fail "it went on"

	has 'another program has changed its resolution' error
	between 0 5 "$(worst_error 1234 widths "$(wc -l <widths)")"
}

test_another_integration_ends_a_capture_that_has_a_dark() {
	scene light_nw_cm2 0
	linescan capture -n 16 -o dark.csv
	linescan capture -n 500 --rate 50 --dark dark.csv -o a.csv 2>error &
	eventually [ -e a.csv ]
	echo 0.002 >"$dev/in_intensity_integration_time"
	wait $! && fail "it went on"

	has 'another program has changed its integration time.*a.csv has [0-9]+ line' error
	same 500.0 "$(awk -F, 'NR > 1 { print $3 }' a.csv | sort -u)"
}

test_follow_stops_at_a_count() {
	same 3 "$(linescan measure -f -n 3 | wc -l)"
}

test_a_marginal_chip_can_be_seen_and_used() {
	for run in linescan raw; do
		scene faults/adc 1000000
		exits 1 . $run capture -n 2

		exits 0 '3 of these 3 read-outs fail' $run dump -n 3 --force -o dump
		same 3 "$(grep -c '^\(.. \)\{11\}83 .* # ADC test bytes' dump)"
		exits 1 'line 2: ADC test bytes' linescan decode dump
		exits 0 'line 4: ADC.*all the same' linescan decode --analog-checks count dump
		same 3 "$(grep -c 'pixels 2-143' stdout)"

		exits 0 'frames had the ADC' $run capture -n 2 --analog-checks count
		same 3 "$(wc -l <stdout)"
		exits 0 'frames had the ADC' $run measure --analog-checks count
		exits 1 'frames had the ADC' $run selftest
	done
	reads drop "$dev/analog_checks"
}

test_dump_has_good_and_damaged_read_outs() {
	for bits in 8 1; do
		# A reset that is due would take the fault for its dummy frame.
		cat "$dev/in_temp_raw" >/dev/null
		echo 1 >$sim/line0/faults/crc
		exits 0 '1 of these 4' linescan dump -n 4 -b $bits --force -o dump
		exits 1 'line 2: CRC' linescan decode dump
		same 3 "$(grep -c "$bits bit" stdout)"
	done

	raw dump -n 2 -w 9-12 | linescan decode - >decoded
	same 2 "$(grep -c 'pixels 9-12' decoded)"
	exits 2 'whole lines' linescan dump -w 9-12
	exits 2 'do not apply' linescan dump --rate 10

	scene faults/miso_high 1000000
	exits 0 '2 of these 2' raw dump -n 2
	has '^ff ff .* # no answer' stdout
}

test_saturation_is_told_where_the_levels_cannot_show_it() {
	linescan capture -n 1 -b 1 >/dev/null 2>stderr
	same 0 "$(grep -c saturated stderr)"

	scene light_nw_cm2 500000
	exits 0 'pixels are saturated' linescan capture -n 1 -b 1
	exits 0 'pixels are saturated' raw capture -n 1 -b 1.5
}

test_threshold_accuracy() {
	linescan capture -n 1 -b 1 --threshold-accuracy coarse >/dev/null
	raw capture -n 1 -b 1 --threshold-accuracy coarse >/dev/null
	same "12000000 12000000" "$(cat $sim/line[01]/last_readout_hz | xargs)"
	reads full "$dev/threshold_accuracy"

	raw capture -n 1 -b 1 >/dev/null
	reads 3000000 $sim/line1/last_readout_hz
}

run_tests
