#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The manual against the board: its examples give what they should, and its ABI pages are whole.

top=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

simboard=$top/tools/simboard/simboard

# examples PAGE...: a script of their blocks marked as sh, each in a shell of its own
examples() {
	for page; do
		has '^.. code:: sh' "$top/Documentation/$page.rst"
		awk '
			block && /^[^ ]/ { print ")"; block = 0 }
			/^\.\. code:: sh/ { print "(cd /tmp"; block = 1; next }
			block
			END { if (block) print ")" }
		' "$top/Documentation/$page.rst"
	done
}

# run_examples OPTION...: the script on a board. Its output and its files come back.
run_examples() {
	echo 'mkdir files && find /tmp -maxdepth 1 -type f -exec cp {} files ";"' >>script

	# The script's errors are kept apart from what simboard says, such as that it is building.
	# shellcheck disable=SC2016 # for the board's shell
	"$simboard" run --timeout 2400 --share . "$@" -- \
		sh -c 'sh -e -o pipefail script 2>/errors; status=$?; cp /errors .; exit $status' \
		>output || fail "$(cat errors)"

	# libiio has this warning on every mainline kernel.
	sed -i '/High-speed mode not enabled/d' errors
}

# is_png FILE WIDTH HEIGHT
is_png() {
	same "$2 $3" "$(od -An -tu4 --endian=big -j16 -N8 "files/$1" | xargs)"
}

# is_fits FILE WIDTH HEIGHT
is_fits() {
	has "NAXIS1 += +$2 .*NAXIS2 += +$3 " "files/$1"
}

test_examples_of_the_line_sensor() {
	examples mlx75306 >script
	run_examples --icount

	same $((256 * 160)) "$(wc -c <files/scans.bin)"
	same 4 "$(grep -c '8 bit.*pixels 2-143' output)"
	has '^line 0  500us ' output
	same 10 "$(grep -c '^{"count": .*"width_um": 12[23]' output)"
	same 4 "$(grep -c '^12[23][0-9]\.[0-9]$' output)"
	same 4 "$(grep -c '^zebra.* pass' output)"
	is_png lines.png 142 256
	same 101 "$(wc -l <files/paced.csv)"
	same '' "$(grep -v 'integration time .*, peak ' errors)"
}

# The pages' comments ask for changes of the scene, which the name of each capture stands for.
scenes() {
	cat <<-'END'
		scene() {
			for setting; do
				echo "${setting#*=}" >"/sys/kernel/debug/simboard/line0/${setting%=*}"
			done
		}
		linescan() {
			scene light_nw_cm2=20000 prnu_permille=120 blur_um=350 wire_swing_um=0
			case "$*" in
			capture*-o\ dark.csv) scene light_nw_cm2=0 ;;
			capture*-o\ flat.csv) scene wire_width_um=0 ;;
			capture*thin.csv) scene wire_width_um=1500 ;;
			capture*thick.csv) scene wire_width_um=2000 ;;
			capture*lamp.csv) scene lamp=4 ;;
			capture*-o\ reference.csv) scene lamp=1 ;;
			gauge*) scene wire_width_um=1750 ;;
			spectrum*) scene dye_milli=600 ;;
			esac
			command linescan "$@"
		}
	END
}

test_examples_of_the_gauge() {
	{ scenes && examples gauge; } >script
	run_examples --icount

	has '^scale (0\.99|1\.00)[0-9]+, offset [-+][0-3]\.' output
	same 3 "$(grep -cE ' ok +mean 17(49|50)\.' output)"
	same 30 "$(grep -cE '"state": "ok", .*"mean_um": 17(49|50)\.' output)"
	is_png width.png 800 480

	# The board has no broker.
	has 'cannot publish to mqtts://localhost' errors
	same '' "$(grep -vE 'integration time .*, peak |publish' errors)"
}

test_examples_of_the_spectrometer() {
	{ scenes && examples spectrometer; } >script
	run_examples --icount

	has '^pixel 2 has 38[456]\.. nm' output
	between 0.59 0.61 "$(awk -F , '$1 > 518.8 && $1 < 521.2 { print $2; exit }' files/dye.csv)"
	is_png dye.png 800 480
	same '' "$(grep -v 'integration time .*, peak ' errors)"
}

test_examples_of_the_display() {
	examples max6951 >script
	run_examples --icount

	has '^brightness 12, blink fast$' output
	has '"segments": \[0, 0, 0, 6, 91, 79, ' output
	same '' "$(cat errors)"
}

test_examples_of_the_cameras() {
	examples mlx75024 mlx75024-frames kai29050 kai29050-frames >script
	run_examples

	has '^4 good, 0 damaged, 0 missing$' output
	has 'centre +2[67][0-9][0-9] mm' output
	has "^$((2 * 320 * 240 * 2))$" output
	is_png depth.png 320 240
	is_png status.png 320 240
	is_png room-0002.png 320 240
	is_png still.png 320 240
	has tof_optical_frame files/room.mcap
	has '^element vertex 7[0-9]{4}$' files/room.ply

	has '^1 good, 0 damaged, 0 missing$' output
	is_fits light.fits 6576 4384
	is_fits binned.fits 3288 126
	is_fits image.fits 6644 4452
	is_fits series-0003.fits 6644 52
	is_fits band.fits 6576 100
	same '' "$(cat errors)"
}

test_examples_of_the_cameras_on_spi() {
	examples cameras >script
	run_examples --camera-bus spi

	is_png depth.png 320 240
	is_fits band.fits 6644 8
	same '' "$(cat errors)"
}

# agree PAGE DRIVER...: on every attribute that is not the kernel's own
agree() {
	local page=$top/Documentation/ABI/testing/$1

	for driver in "${@:2}"; do
		sed -n "s|^/sys/bus/[a-z]*/drivers/$driver/.*/||p" attributes
	done | grep -vxE 'uevent|name|dev|current_timestamp_clock|waiting_for_supplier' |
		grep -vxE 'max_brightness|trigger' |
		sed -E 's/intensity[0-9]+_/intensityY_/; s/digit[0-7]/digitN/' | sort -u >found
	sed -n 's|^What:.*/||p' "$page" | sort -u >listed
	diff listed found || fail "$1 and the driver differ"
}

test_abi_pages_have_every_attribute_and_no_other() {
	# shellcheck disable=SC2016 # for the board's shell
	"$simboard" run -- sh -c 'for driver in /sys/bus/*/drivers/[mk]*; do
		find $driver/*/iio:device* $driver/*/leds/* -maxdepth 1 -type f 2>/dev/null
	done; true' >attributes

	agree sysfs-bus-iio-mlx75306 mlx75306
	agree sysfs-class-led-max6951 max6951
	agree sysfs-bus-iio-opto-capture mlx75024 kai29050
}

run_tests
