#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# spi-cameras.sh mlx75024 HZ... | kai29050
#
# A camera's speed over SPI, on a board with --icount. The FPGA is in lock step: its time is
# that of the wire, plus all that the board spends between two messages. Only the samples
# count as use of the wire, and not a frame's header, padding or trailer.

set -eu
sim=/sys/kernel/debug/simboard

# The driver's thread spins while the host simulates, which must not be held against it.
echo -1 >/proc/sys/kernel/sched_rt_runtime_us

# set_spi_clock NODE HZ
set_spi_clock() {
	printf '/simboard/camera-spi/%s spi-max-frequency=%08x' "$1" "$2" >$sim/property
	echo 1 >$sim/camera_spi/replug
}

# tof HZ FRAMES BYTES-A-PIXEL OPTION...
# From the third on, a frame starts when a block of the one before has been fetched, so the
# starts have the link's pace. Between two starts, taps are 38 blocks, and I and Q 9 or 10.
tof() {
	local hz="$1" frames="$2" bytes=$((320 * 240 * $3))

	shift 3
	set_spi_clock camera@0 "$hz"
	depthcam capture -n "$frames" "$@" -o - | tee frames | depthcam view -n "$frames" - >/dev/null
	depthcam info frames | awk -v hz="$hz" -v bytes=$bytes -v what="${1-taps}" '
		$1 == "frame" && $2 == 2 { first = $4 }
		$1 == "frame" && $2 > 2 { rate = ($2 - 2) / ($4 - first) }
		END {
			printf "  %-4s at %5.2f MHz: %5.2f pictures a second, %.1f %% of the wire\n",
				what, hz / 1e6, rate, 100 * 8 * bytes * rate / hz
		}'
}

benchmark_mlx75024() {
	echo 1 >$sim/tof/lock_step
	tof "$1" 4 16
	for hz; do
		tof "$hz" 7 4 --iq
	done
}

benchmark_kai29050() {
	echo 1 >$sim/ccd/lock_step
	before=$(cat $sim/ccd/time_us)
	ccdcam capture -e 20ms -o frame.raw
	after=$(cat $sim/ccd/time_us)

	ccdcam info frame.raw | awk -v us=$((after - before)) -v bytes=$((6644 * 4452 * 2)) '
		$1 == "frame" {
			printf "  a whole frame at 31.25 MHz: %.2f s, %.1f %% of the wire, stalled for %.2f s\n",
				us / 1e6, 100 * 8 * bytes / 31.25 / us, $7 / 1e3
		}'
}

camera=$1
shift
"benchmark_$camera" "$@"
