#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# spi-cameras.sh JOB...
#
# The cameras' speed over SPI, on a board with --icount. The FPGA is in lock step: its time is
# that of the wire, plus all that the board spends between two messages.
#
# A job is taps, iq, dark or bright, then @ and the clock in Hz. With /8 or /32 after that, the
# controller is a McSPI that offers words of so many bits.

set -eu
sim=/sys/kernel/debug/simboard

# The driver's thread spins while the host simulates, which must not be held against it.
echo -1 >/proc/sys/kernel/sched_rt_runtime_us

# set_bus NODE DRIVER DEVICE: by hz and mcspi_bits
set_bus() {
	printf '/simboard/camera-spi/%s spi-max-frequency=%08x' "$1" "$hz" >$sim/property
	echo 0 >/sys/bus/spi/drivers_autoprobe
	echo 1 >$sim/camera_spi/replug
	echo "${mcspi_bits:-8}" >$sim/camera_spi/longest_word
	echo $((${mcspi_bits:-0} > 0)) >$sim/camera_spi/mcspi
	echo "$3" >"/sys/bus/spi/drivers/$2/bind"
}

# The nanoseconds for which the kernel's workers of high priority have run: they unpack.
unpacking_ns() {
	for task in /proc/[0-9]*; do
		! grep -q '^kworker/[0-9]*:[0-9]*H' "$task/comm" 2>/dev/null || cat "$task/schedstat"
	done | awk '{ ns += $1 } END { printf "%.0f\n", ns }'
}

# tof FRAMES OPTION...
# From the third on, a frame starts when a block of the one before has been unpacked, so the
# starts have the link's pace.
tof() {
	local frames="$1" ns

	shift
	echo 1 >$sim/tof/lock_step
	set_bus camera@0 mlx75024 spi1.0

	ns=$(unpacking_ns)
	depthcam capture -n "$frames" "$@" -o - | tee frames | depthcam view -n "$frames" - >/dev/null
	ns=$(($(unpacking_ns) - ns))

	depthcam info frames | awk -v ms=$((ns / frames))e-6 '
		$1 == "frame" && $2 == 2 { first = $4 }
		$1 == "frame" && $2 > 2 { rate = ($2 - 2) / ($4 - first) }
		END {
			printf "%5.2f a second; unpacking takes %.2f ms each, %.1f %% of the CPU\n",
				rate, ms, ms * rate / 10
		}'
}

# ccd SCENE EXPOSURE: from the tool's start to its end
ccd() {
	local us ns

	echo 1 >$sim/ccd/lock_step
	echo "$1" >$sim/ccd/scene
	set_bus camera@1 kai29050 spi1.1

	ns=$(unpacking_ns)
	us=$(cat $sim/ccd/time_us)
	ccdcam capture -e "$2" --force -o frame.raw
	us=$(($(cat $sim/ccd/time_us) - us))
	ns=$(($(unpacking_ns) - ns))

	ccdcam info frame.raw | awk -v us=$us -v ns=$ns '
		$1 == "frame" {
			printf "%.2f s, stalled for %.2f s; unpacking takes %.2f s, %.1f %% of the CPU\n",
				us / 1e6, $7 / 1e3, ns / 1e9, ns / us / 10
		}'
}

for job; do
	IFS=@/ read -r frames hz mcspi_bits <<-END
		$job
	END

	printf '  %-22s ' "$job"
	case $frames in
	taps) tof 8 ;;
	iq) tof 32 --iq ;;
	dark) ccd 1 20ms ;;
	bright) ccd 2 20ms ;;
	esac
done
