#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Both versions of libgpiod on the newest kernel, which has only the second's interface.

# shellcheck source=tools/simboard/target.sh
. "$(dirname "$0")/../../simboard/target.sh"
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

# shellcheck disable=SC2016 # for the board's shell
gpiochip='$(basename /sys/bus/platform/devices/simboard/gpiochip*)'
measure="measure --spidev /dev/spidev0.3 --gpio $gpiochip:1"

on_newest_kernel() {
	"$top/tools/simboard/simboard" run --target arm64-latest --icount --share . -- sh -c "$1"
}

test_version_2_works() {
	on_newest_kernel "linescan $measure 2>&1" >report
	between 1224 1244 "$(cat report)"
}

test_version_1_names_what_the_kernel_lacks() {
	select_target arm64-latest
	fetch_target
	fetch_libgpiod bookworm old
	libraries=old/usr/lib/$triplet
	target_make -s OUT="$PWD" CPPFLAGS="-I$PWD/old/usr/include" \
		LDFLAGS="-L$PWD/$libraries -Wl,-rpath-link,$PWD/$libraries" "$PWD/bin/linescan"

	! on_newest_kernel "LD_LIBRARY_PATH=$libraries bin/linescan $measure" >report 2>&1 ||
		fail "it worked"
	has 'lacks CONFIG_GPIO_CDEV_V1, which libgpiod 1.6 needs' report
}

run_tests
