#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=tools/testing/selftests/lib/fpga.sh
. "$(dirname "$0")/../lib/fpga.sh"

rails="esd sub vdd rd og clock-drivers"
table=/sys/module/kai29050/parameters/clock_table

set_up() {
	echo >$table
	knobs ccd noise 0 output_mismatch 0 nonlinearity 0 devid_ohms 300000 trigger 0 skip_idle 1
	bind kai29050
}

test_values_read_back_as_achieved() {
	same 59244544 "$(cat "$dev/frame_bytes")"
	same 'a ab ac abcd' "$(cat "$dev/outputs_available")"
	reads_back in_intensity_integration_time 3600 3600.000000000
	reads_back in_intensity_integration_time 0.000001 "$(by_bus 0.000030500 0.000030640)"
	set_to window_top 2000 window_height 11
	same '2000 452' "$(cat "$dev/window_top" "$dev/window_height" | xargs)"
	set_to outputs ab vertical_binning 2
	same '2000 10' "$(cat "$dev/window_top" "$dev/window_height" | xargs)"
	between 8300000 8500000 "$(cat $sim/ccd-sub/microvolts)"
}

test_bad_writes_change_nothing() {
	refuses in_intensity_integration_time 0 3600.1
	refuses outputs b abc
	refuses vertical_binning 0 17
	refuses window_top 4452
	refuses overscan_pixels 3 260
	refuses trigger_mode once
	refuses vertical_clocks file
	refuses keep_powered 2
}

test_every_mode_gives_the_same_band() {
	top=$(by_bus 2216 2225) height=$(by_bus 20 2)
	exposure=$(by_bus 0.02 0.002)

	for outputs in a ab ac abcd; do
		ccdcam capture --rows "$top-$((top + height - 1))" --outputs $outputs \
			-e "${exposure}s" -o $outputs.npy
		cmp a.npy $outputs.npy
	done
	set_to window_top "$top" window_height "$height" in_intensity_integration_time "$exposure"
	iio_readdev -T 0 -s $(($(cat "$dev/frame_bytes") / 2)) kai29050 | ccdcam convert - -o raw.npy
	cmp a.npy raw.npy
}

test_a_single_exposure_comes_without_another() {
	set_to window_top 2224 window_height 4 trigger_mode single
	iio_readdev -T 0 -s $(($(cat "$dev/frame_bytes") / 2)) kai29050 | ccdcam info - >report
	has '^1 good' report
}

test_series_and_external_trigger() {
	ccdcam capture -r 2224-2227 -n 2 -e 1ms --external -o s.fits &
	pull_trigger ccd $!
	same 1 "$(header s-0002.fits FRAMENUM)"
	exits 1 's-0001.fits exists; --continue goes on at s-0003.fits' ccdcam capture -n 0 -o s.fits

	ccdcam capture -r 2224-2227 -e 1ms --continue -o s.fits
	same 's-0001.fits s-0002.fits s-0003.fits' "$(echo s-*)"
}

# On SPI the ring takes the band, however slowly that is read.
# On SPI, the ring holds the frame however short the buffer is.
test_a_stalled_read_out_is_flagged() {
	bind_with_short_buffer kai29050
	set_to window_top "$(by_bus 2216 2222)" window_height "$(by_bus 20 8)" \
		in_intensity_integration_time 0.001
	iio_readdev -T 0 -s $(($(cat "$dev/frame_bytes") / 2)) kai29050 >raw
	ccdcam convert raw -o stalled.fits
	same "$(by_bus T F)" "$(header stalled.fits STALLED)"

	bind kai29050
	ccdcam capture -r 2225-2226 -e 1ms -o smooth.fits
	same F "$(header smooth.fits STALLED)"
}

# Two minutes are more than the 32 bits of ticks that the driver sees.
test_long_exposures_keep_their_time() {
	before=$(date +%s)
	ccdcam capture -e 2min -r 2225-2226 -n 2 -o long.raw
	cat long-000[12].raw | ccdcam info --json - >report
	same '120.0 120.0' "$(field exposure_s <report)"

	# shellcheck disable=SC2046 # the two frames' starts
	set -- $(field timestamp_ns <report | xargs -n 1 | cut -c1-10)
	between "$before" $(($2 - 119)) "$1"
	between $(($1 + 119)) $(($(date +%s) - 119)) "$2"
}

test_interrupt_aborts_an_hour_and_leaves_nothing() {
	knobs ccd skip_idle 0
	ccdcam capture -e 1h -o long.fits 2>error &
	eventually reads 1 "$dev/buffer/enable"
	kill -INT $!
	! wait $! || fail "it claimed success"
	same error "$(ls -A)"
	all_off
}

test_keep_powered_outlasts_a_killed_program() {
	knobs ccd skip_idle 0
	ccdcam power on
	ccdcam capture -e 1h -o long.fits &
	eventually reads 1 "$dev/buffer/enable"
	kill -9 $!
	eventually reads '' "$dev/owner"
	reads 1 $sim/ccd/powered

	ccdcam power off
	all_off
}

test_a_full_disk_leaves_nothing() {
	mkdir small
	mount -t tmpfs -o size=64k tmpfs small
	exits 1 'No space left' ccdcam capture -r 2223-2228 -e 1ms -o small/a.fits
	same "" "$(ls -A small)"
	umount small
}

# The board counts a violation for any supply that is on without ESD and SUB.
test_each_supply_fails_in_probe_and_at_the_start() {
	for rail in $rails devid; do
		echo 1 >"$sim/ccd-$rail/enable_error"
		probe_fails kai29050 'cannot read DevID'
		all_off
	done

	bind kai29050
	for rail in $rails; do
		echo 1 >"$sim/ccd-$rail/enable_error"
		! start_buffer || fail "it started without $rail"
		all_off
	done
}

test_a_supply_that_stays_on_keeps_its_protection() {
	for rail in sub vdd og; do
		start_buffer
		echo 1 >"$sim/ccd-$rail/disable_error"
		set_to buffer/enable 0
		same 'Y Y' "$(cat $sim/ccd-esd/on $sim/ccd-sub/on | xargs)"

		start_buffer
		set_to buffer/enable 0
		all_off
	done
}

test_slow_supplies_get_their_time_to_fall() {
	echo 4000000000 >$sim/supply_fall_us
	bind kai29050
	[ "$(cat $sim/violations)" != 0 ] || fail "the board did not notice"

	echo 100000 >$sim/supply_fall_us
	echo 0 >$sim/violations
	echo "$ccd_node" opto-drivers,supply-fall-time-us=000186a0 >$sim/property
	bind kai29050
	start_buffer
	set_to buffer/enable 0
	echo undo >$sim/property
	echo 0 >$sim/supply_fall_us
}

test_the_fall_time_has_no_default() {
	echo "$ccd_node" opto-drivers,supply-fall-time-us >$sim/property
	probe_fails kai29050 'needs opto-drivers,supply-fall-time-us'
	echo undo >$sim/property
}

test_suspend_and_unbind_during_an_exposure() {
	set_to in_intensity_integration_time 100
	start_buffer
	echo 1 >$sim/ccd-rd/enable_error
	suspend_and_resume
	eventually reads 0 "$dev/buffer/enable"
	all_off

	start_buffer
	suspend_and_resume
	reads 1 $sim/ccd/powered
	reads N $sim/ccd-devid/on

	bind kai29050
	all_off
}

# phandle_of SUPPLY: in hex
phandle_of() {
	od -An -tx1 "/proc/device-tree$ccd_node/$1-supply" | tr -d ' \n'
}

test_supplies_that_share_a_regulator() {
	for pair in og:rd clock-drivers:esd devid:vdd; do
		later=${pair%:*} earlier=${pair#*:}
		echo "$ccd_node $later-supply=$(phandle_of "$earlier")" >$sim/property
		# This fault would be used up by the first rail to rise.
		echo 1 >$sim/ccd-esd/enable_error
		probe_fails kai29050 "$later-supply comes on with $earlier-supply"
		reads 1 $sim/ccd-esd/enable_error
		echo 0 >$sim/ccd-esd/enable_error
		echo undo >$sim/property
		all_off
	done
}

test_wrong_devid() {
	knobs ccd devid_ohms 100000
	probe_fails kai29050 'DevID is 100000 ohms'
	all_off
}

test_clock_table_from_a_file() {
	ccdcam capture -r 2224-2227 -o default.npy
	mkdir -p /lib/firmware
	echo slow.txt >$table
	rm -f /lib/firmware/slow.txt
	probe_fails kai29050 'cannot load the clock table slow.txt'

	printf '%s\r\n' 'kai29050-clocks 1' \
		'line 0011 0011 5000' 'line 1001 1001 5000' 'line 1100 1100 5000' \
		'line 0110 0110 5000' 'frame 0011 0011 5000' 'frame 1001 1001 20000' \
		'frame 2000 2000 9000' 'frame 1001 1001 20000' 'frame 1100 1100 5000' \
		'frame 0110 0110 5000' >/lib/firmware/slow.txt
	bind kai29050
	ccdcam capture -r 2224-2227 -o slow.npy
	cmp default.npy slow.npy
	same 'file forward reverse file' "$(cat "$dev"/vertical_clocks* | xargs)"
	reads_back in_intensity_integration_time 0.000001 "$(by_bus 0.000038500 0.000038640)"

	dmesg -c >/dev/null
	sed -i 's/2000 2000/2001 2001/' /lib/firmware/slow.txt
	bind kai29050
	dmesg >log
	has 'slow.txt: V4 does not rise' log

	sed -i s/9000/5999/ /lib/firmware/slow.txt
	probe_fails kai29050 'shorter than t_pd'
	all_off
	set_up
}

run_tests
