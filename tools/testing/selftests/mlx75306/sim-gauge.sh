#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# linescan gauge through the driver, with pixels that differ by 12 %.

# shellcheck source=tools/testing/selftests/lib/line.sh
. "$(dirname "$0")/../lib/line.sh"

driver=/sys/bus/spi/drivers/mlx75306

set_up() {
	scene prnu_permille=120 blur_um=350 wire_width_um=1750 wire_swing_um=0 light_nw_cm2=45000
}

# field NAME [FILE]: of each reading
field() {
	sed -E "s/.*\"$1\": \"?([^,\"]*).*/\1/" "${2:-readings}"
}

total() {
	field "$1" | awk '{ n += $1 } END { print n }'
}

start_gauge() {
	: >readings
	linescan gauge --json --interval 100ms "$@" >readings 2>errors &
	gauge=$!
}

stop_gauge() {
	kill "$gauge"
	wait "$gauge"
}

is_now() {
	tail -n 1 readings | grep -q "\"state\": \"$1\""
}

# more_readings COUNT
more_readings() {
	local wanted=$(($(wc -l <readings) + $1))

	eventually sh -c "[ \$(wc -l <readings) -ge $wanted ]"
}

states() {
	field state | uniq | xargs
}

test_within_2_um_at_any_position_and_in_a_tenth_of_the_light() {
	scene magnification_permille=1080 wire_width_um=0
	dark_capture -o dark.csv
	linescan capture -n 64 -o flat.csv
	for um in 1500 2000; do
		scene wire_width_um=$um
		linescan capture -n 64 -o $um.csv
	done
	linescan calibrate -o g.cal --dark dark.csv --flat flat.csv 1.5mm=1500.csv 2mm=2000.csv

	scene wire_width_um=1750
	for centre in 1500 2333 3566 4710 5600; do
		scene wire_centre_um=$centre light_nw_cm2=$((centre % 100 ? 45000 : 4500))
		linescan gauge -c g.cal --json -i 150ms -n 1 >readings
		figure "the mean at $centre um" 1748 1752 "$(field mean_um)"
	done
}

test_a_lump_of_four_lines_is_seen_each_time() {
	scene prnu_permille=0 lump_um=120 lump_lines=4 lump_period_lines=100
	linescan gauge --json -l 1.7mm,1.8mm -i 100ms -n 4 -t 500us >readings
	same high "$(states)"
	same 0 "$(field lost | uniq)"
	between 1865 1878 "$(field max_um | head -n 1)"
	between -4 4 $(($(total high) - $(total lines) * 4 / 100))
}

test_a_dimming_lamp_is_followed_without_a_loss() {
	start_gauge
	eventually is_now ok
	for light in 35000 27000 21000 16000 12000; do
		scene light_nw_cm2=$light
		more_readings 3
	done
	stop_gauge

	same ok "$(states)"
	same 0 "$(field lost | uniq)"
	between 1400 2300 "$(field integration_us | tail -n 1)"
	between 150 228 "$(field light | tail -n 1)"
}

test_spidev_follows_the_light_too() {
	start_gauge --spidev /dev/spidev0.3
	eventually is_now ok
	scene light_nw_cm2=15000
	more_readings 5
	stop_gauge

	same ok "$(states)"
	between 1100 1900 "$(field integration_us | tail -n 1)"
}

test_each_fault_is_a_state_and_passes() {
	scene prnu_permille=20
	start_gauge --limits 1.7mm,1.8mm

	# Each of these is a state, what causes it, and what mends it.
	while read -r state cause cure; do
		eventually is_now ok
		scene "$cause"
		eventually is_now "$state"
		more_readings 2
		is_now "$state"
		[ "$state" = low ] || same null "$(field mean_um | tail -n 1)"
		scene "$cure"
	done <<-END
		low wire_width_um=1600 wire_width_um=1750
		empty wire_width_um=0 wire_width_um=1750
		unclear wire_clarity_permille=800 wire_clarity_permille=0
		unclear wire_centre_um=0 wire_centre_um=3550
		dark light_nw_cm2=0 light_nw_cm2=45000
		saturated light_nw_cm2=9000000 light_nw_cm2=45000
	END
	eventually is_now ok

	scene wire_width_um=0 dust_width_um=150
	more_readings 3
	is_now empty
	stop_gauge
}

test_a_sensor_that_fails_or_is_unbound_comes_back() {
	start_gauge
	eventually is_now ok

	scene faults/miso_high=4000000000
	eventually is_now absent
	sleep 6
	scene faults/miso_high=0
	eventually is_now ok

	echo spi0.0 >$driver/unbind
	eventually is_now absent
	eventually is_now ok
	stop_gauge

	same 'ok absent ok absent ok' "$(states)"
	same 2 "$(grep -c 'the sensor is back' errors)"
	same 0 "$(grep -c '"state": "ok".*"lines": 0' readings)"
	# No interval is left out, however long a try takes.
	between 0.099 0.101 "$(field timestamp_ns |
		awk 'NR == 1 { first = $1 } END { print ($1 - first) / 1e9 / (NR - 1) }')"
}

# give_to DRIVER: the board's third sensor
give_to() {
	echo spi0.5 >/sys/bus/spi/devices/spi0.5/driver/unbind
	echo "$1" >/sys/bus/spi/devices/spi0.5/driver_override
	echo spi0.5 >"/sys/bus/spi/drivers/$1/bind"
}

test_no_other_sensor_stands_in_for_one_that_is_away() {
	undo="give_to spidev; $undo"
	give_to mlx75306

	start_gauge --rate 50
	eventually is_now ok
	scene faults/miso_high=4000000000
	echo spi0.0 >$driver/unbind
	eventually is_now absent
	sleep 4
	same 'ok absent' "$(states)"

	scene faults/miso_high=0
	eventually is_now ok
	stop_gauge
}

test_a_sensor_that_is_powered_late_is_found() {
	echo spi0.0 >$driver/unbind
	scene faults/miso_high=4000000000
	start_gauge --rate 50
	eventually is_now absent
	sleep 5
	has '"remark": "no mlx75306 found' readings

	scene faults/miso_high=0
	eventually is_now ok
	stop_gauge
	same 'absent ok' "$(states)"
}

test_steps_of_the_clock_upset_nothing() {
	start_gauge --rate 200
	eventually is_now ok
	for step in 86400 -86400; do
		date -s "@$(($(date +%s) + step))" >/dev/null
		more_readings 3
	done
	stop_gauge

	same ok "$(states)"
	between 1 21 "$(field lines | sort -n | tail -n 1)"
	between 7 40 "$(wc -l <readings)"
}

test_the_line_can_be_looked_at() {
	start_gauge
	eventually is_now ok
	linescan view --count 2 >picture
	same 2 "$(grep -cE '^line [1-9][0-9]* .* min [0-9] +max (1[6-9]|2[0-3])' picture)"
	exits 1 'cannot apply, since a gauge' linescan view -t 1ms
	exits 1 'in use by another program' linescan gauge
	stop_gauge
	same 0 "$(field lost | uniq)"
}

test_the_display_shows_millimetres_or_the_fault_and_may_go() {
	local display=/sys/bus/spi/drivers/max6951

	scene prnu_permille=0 noise_millilsb=0 wire_width_um=1600
	seg7 number 1.600 && number=$(cat $sim/display)
	seg7 text nonE && none=$(cat $sim/display)
	seg7 number nan && dashes=$(cat $sim/display)

	start_gauge --show --rate 100
	eventually reads "$number" $sim/display
	echo spi0.1 >$display/unbind
	eventually grep -q . errors
	scene wire_width_um=0
	eventually is_now empty
	echo spi0.1 >$display/bind
	eventually reads "$none" $sim/display
	stop_gauge

	eventually reads "$dashes" $sim/display
	has 'the display is back' errors
	same 0 "$(field lost | uniq)"
}

test_memory_and_descriptors_stay_constant() {
	memory() {
		awk '/VmData/ { print $2 }' "/proc/$gauge/status"
	}

	descriptors_and_threads() {
		set -- "/proc/$gauge/fd"/* "/proc/$gauge/task"/*
		echo $#
	}

	outages() {
		for _ in $(seq "$1"); do
			echo spi0.0 >$driver/unbind
			eventually is_now absent
			eventually is_now ok
		done
	}

	# With these, malloc() keeps nothing in reserve.
	export GLIBC_TUNABLES=glibc.malloc.tcache_count=0:glibc.malloc.top_pad=0
	start_gauge --rate 100 --interval 20ms --plot a.png
	eventually is_now ok
	outages 2
	kilobytes=$(memory) handles=$(descriptors_and_threads)

	outages 3
	between -8 8 $(($(memory) - kilobytes))
	same "$handles" "$(descriptors_and_threads)"
	stop_gauge
}

run_tests
