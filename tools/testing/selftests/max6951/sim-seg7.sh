#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

big=max6951::display
small=max6950::display

raw() {
	seg7 "$@" --spidev /dev/spidev0.4
}

# shows MODEL SEGMENTS...
shows() {
	local model="$1"

	shift
	same "$*" "$(cat "$sim/display$model/display")"
}

set_up() {
	seg7 blink off --all
	seg7 brightness 8 --all
	rm -f /run/seg7-*
}

test_text() {
	seg7 text 3.14 °C
	shows 0 cf 06 66 00 63 39 00 00
	printf '\357\273\2771\r\n2.\r\n' | seg7 text -d $small
	shows 1 db 00 00 00 00
	exits 1 'longer than 1021 bytes' seg7 text "$(printf %2000d 1)"
	shows 0 cf 06 66 00 63 39 00 00
}

test_the_driver_scrolls_after_it_exits() {
	seg7 text --step 400ms -d $small 123456
	sleep 1
	shows 1 4f 66 6d 7d 00
}

test_number() {
	seg7 number -3.5
	shows 0 00 00 00 00 00 40 cf 6d
	seg7 number -d $small --decimals 2 1234.56
	shows 1 06 5b 4f e6 7d
	seg7 number -d $small 100000
	shows 1 01 01 01 01 01
	exits 2 'not a number' seg7 number 1,234
}

test_number_as_people_type_it() {
	seg7 number -d $small 0,125
	shows 1 00 bf 06 5b 6d
	seg7 number -d $small -inf
	shows 1 08 08 08 08 08
	seg7 number -d $small -p 1 21.45
	shows 1 00 00 5b 86 6d
	seg7 number -d $small -p 1 0.35
	shows 1 00 00 00 bf 66
}

test_clear() {
	seg7 text --step 100ms -d $small 123456789
	seg7 blink fast -d $small
	seg7 test on -d $small
	seg7 clear -d $small
	sleep 0.5
	shows 1 00 00 00 00 00
	seg7 show --json -d $small >json
	has '"brightness": 8, "blink_rate": "off", "lamp_test": false' json

	raw text 12
	raw clear
	shows 2 00 00 00 00 00 00 00 00
}

test_bad_line_shows_dashes_and_the_rest_goes_on() {
	printf '1\n12 mm\n' >values
	exits 1 "line 2: '12 mm'" seg7 number -d $small <values
	shows 1 40 40 40 40 40
	echo 7 >>values
	exits 1 'line 2' seg7 number -d $small <values
	shows 1 00 00 00 00 07
}

test_width_gauge() {
	linescan measure --count 3 --average 50 | seg7 number --decimals 0
	has '^00 00 00 00 06 5b 4f (5b|4f|66|6d|7d)$' $sim/display
}

dashes='40 40 40 40 40 40 40 40'

is_a_width() {
	grep -q '^00 00 00 06 5b 4f' $sim/display0/display
}

# start_gauge: sets gauge and feeder to the IDs of the two programs
start_gauge() {
	rm -f pipe && mkfifo pipe
	linescan measure --follow >pipe &
	gauge=$!
	seg7 number "$@" <pipe &
	feeder=$!
	eventually is_a_width
	sleep 0.5
}

test_no_reading_outlives_its_source_or_its_feeder() {
	start_gauge
	kill -9 $gauge
	wait $feeder
	shows 0 "$dashes"

	start_gauge
	kill -9 $feeder
	eventually reads "$dashes" $sim/display0/display
	wait

	start_gauge
	echo spi0.0 >/sys/bus/spi/drivers/mlx75306/unbind
	wait
	echo spi0.0 >/sys/bus/spi/drivers/mlx75306/bind
	shows 0 "$dashes"

	(echo 1 && sleep 1) | raw bar
	shows 2 "$dashes"
	(echo a && sleep 1) | seg7 text
	shows 0 "$dashes"
}

test_a_last_reading_can_be_kept() {
	start_gauge --keep
	kill -INT $gauge
	wait
	sleep 1
	is_a_width
}

test_a_fed_display_refuses_other_digits_but_can_be_dimmed() {
	start_gauge
	for command in 'number 1' 'text a' clear clock 'bar -'; do
		# shellcheck disable=SC2086 # a command and its operand
		exits 1 "in use by another program: seg7 \(pid $feeder " seg7 $command
	done
	echo 3 | seg7 brightness -
	is_a_width

	kill -INT $gauge
	wait
	seg7 number 1
}

test_a_killed_clock_leaves_dashes() {
	seg7 clock &
	eventually grep -q seg7 /sys/class/leds/$big/owner
	kill -9 $!
	eventually reads "$dashes" $sim/display0/display
}

test_a_repeated_line_scrolls_on() {
	while echo 123456789; do sleep 0.3; done | seg7 text --step 400ms -d $small &
	eventually reads '6d 7d 07 7f 6f' $sim/display1/display
	kill -INT $!
	wait
}

test_bar() {
	echo 15 | seg7 bar -d $small --min 10 --max 20
	shows 1 36 36 30 00 00
}

test_clock() {
	date -s '2030-01-01 12:34:56' >/dev/null
	seg7 clock &
	sleep 2.5
	shows 0 06 5b 40 4f 66 40 6d 7f
	kill -INT $!
	wait $!
	shows 0 00 00 00 00 00 00 00 00

	seg7 clock --once -d $small
	shows 1 06 db 4f 66 00
	exits 1 'does not fit 5 digits' seg7 clock -d $small -f %Y%m%d
}

test_brightness() {
	seg7 brightness 15
	has '^duty 15/16' $sim/display0/state
	printf '1\n16\n2\n' >levels
	exits 1 '16 is not' seg7 brightness - <levels
	same '{"brightness": 2}' "$(seg7 brightness --json)"
	exits 2 'outside 0 to 15' seg7 brightness 16
}

test_lamp_test_ends_by_itself_or_on_interrupt() {
	seg7 text -d $small 1
	for signal in 0 INT; do
		seg7 test -d $small &
		sleep 1
		shows 1 ff ff ff ff ff
		kill -$signal $!
		wait $!
		shows 1 06 00 00 00 00
	done
}

test_several_chips_as_one() {
	set -- -d $small -d $big
	seg7 number "$@" 1234567.89
	shows 1 00 00 00 00 06
	shows 0 5b 4f 66 6d 7d 87 7f 6f

	seg7 blink slow "$@" --only 4,5
	sleep 1.5
	shows 1 00 00 00 00 00
	shows 0 00 4f 66 6d 7d 87 7f 6f
	seg7 blink off "$@"

	seg7 text "$@" --once --step 10ms 11111222223333.3
	shows 1 06 06 06 5b 5b
	shows 0 5b 5b 5b 4f 4f 4f cf 4f
}

test_show() {
	seg7 text -d $small 2.7
	seg7 show -d $small | sed 's/ *$//' >picture
	printf '%s\n' ' _   _' ' _|   |' '|_ .  |' 'brightness 8, blink off' | cmp - picture
	same '{"segments": [219, 7, 0, 0, 0], "brightness": 8, "blink_rate": "off", "lamp_test": false}' \
		"$(seg7 show -d $small --json)"
}

test_spidev_remembers_between_commands() {
	echo 0x0701 >$sim/display2/faults/corrupt
	raw brightness 3
	raw number 3.14 --digits 4 --reverse --scan 6
	shows 2 66 06 cf 00 00 00 00 00
	reads 'duty 3/16, scanning 6, decoding 00, blink off' $sim/display2/state

	raw text 12
	raw blink fast
	has 'blink fast' $sim/display2/state
	raw show --json >json
	has '\[6, 91, 0' json
}

test_wrong_display() {
	exits 1 "there is a display called $small" seg7 text -d colon 1
	exits 1 'does not exist' seg7 text --spidev /dev/spidev9.9 1
	exits 2 'given twice' seg7 text -d $big -d $big 1
	exits 2 'go with --spidev' seg7 text --digits 4 1
}

run_tests
