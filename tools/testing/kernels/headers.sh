#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The modules build without a warning against each of Debian's kernels. Those
# that the board runs are the linters'.

# shellcheck source=tools/simboard/target.sh
. "$(dirname "$0")/../../simboard/target.sh"
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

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

# These kernels have no DMA buffer, so the cameras' drivers can only be compiled.
builds_for_amd64() {
	builds amd64 "$1" "max6951.ko mlx75306.ko"
	has 'Leaving out kai29050: .*CONFIG_IIO_BUFFER_DMAENGINE' log

	make -s -C "$cache/headers/$1/build" M="$(echo "$PWD"/modules/*)" ARCH="$karch" \
		CROSS_COMPILE="$triplet-" W=1 KCFLAGS=-Werror CONFIG_{OPTO_CAPTURE,MLX75024,KAI29050}=m \
		drivers/iio/imaging/
	ls modules/*/drivers/iio/imaging/{opto-capture,mlx75024,kai29050}.o
}

test_amd64_6_1() {
	builds_for_amd64 amd64
}

test_amd64_6_12() {
	builds_for_amd64 6.12-amd64
}

run_tests
