#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The modules build without a warning against each of Debian's kernels. Those
# that the board runs are the linters'.

# shellcheck source=tools/simboard/target.sh
. "$(dirname "$0")/../../simboard/target.sh"
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"
# shellcheck source=tools/testing/host/lib/headers.sh
. "$top/tools/testing/host/lib/headers.sh"

# builds ARCHITECTURE FLAVOUR MODULES
builds() {
	select_architecture "$1"
	select_kernel bookworm "$2"
	cached "headers/$flavour" "$(kernel_recipe)" fetch_headers

	make -s -C "$top" OUT="$PWD" ARCH="$karch" CROSS_COMPILE="$triplet-" \
		KDIR="$cache/headers/$flavour/build" W=1 KCFLAGS=-Werror STRICT=1 modules >log 2>&1 ||
		fail "$(cat log)"
	! grep -i "$PWD.*warning" log || fail "there are warnings"
	same "$3" "$(find . -name '*.ko' -printf '%f\n' | sort | xargs)"
}

all="kai29050.ko max6951.ko mlx75024.ko mlx75306.ko opto-capture.ko"

test_arm64_6_1() {
	builds arm64 arm64 "$all"
}

test_armhf_6_12() {
	builds armhf 6.12-armmp "$all"
}

test_amd64_6_1() {
	builds amd64 amd64 "$all"
}

test_amd64_6_12() {
	builds amd64 6.12-amd64 "$all"
}

test_the_cameras_run_on_spi_without_dmaengine() {
	select_target arm64-6.12
	fetch_target
	headers_without DMA_ENGINE
	target_make -s OUT="$PWD" KDIR="$PWD/headers" modules 2>log || fail "$(cat log)"
	cp modules/*/drivers/iio/imaging/*.ko .

	# shellcheck disable=SC2016 # for the board's shell
	"$top/tools/simboard/simboard" run --camera-bus spi --share . -- sh -ec '
		rmmod mlx75024 kai29050 opto_capture
		for module in opto-capture mlx75024 kai29050; do insmod $module.ko; done
		cat /sys/bus/spi/drivers/kai29050/spi1.1/iio:*/name
		depthcam capture -w 0,0,16,1 -o - | depthcam info -' >report
	has '^kai29050$' report
	has '^1 good' report
}

run_tests
