#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The manual against the board: its examples run, and its ABI pages are whole.

top=$(cd "$(dirname "$0")/../../.." && pwd)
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

test_examples_of_the_spi_chips() {
	examples mlx75306 max6951 >script
	"$simboard" run --icount --share . -- sh -ex -o pipefail script >/dev/null
}

# A reader that has seen enough ends its pipe, so no pipefail.
test_examples_of_the_cameras() {
	examples mlx75024 kai29050 >script
	"$simboard" run --timeout 2400 --share . -- sh -ex script >/dev/null
}

test_examples_of_the_cameras_on_spi() {
	examples cameras >script
	"$simboard" run --camera-bus spi --timeout 2400 --share . -- sh -ex script >/dev/null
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
