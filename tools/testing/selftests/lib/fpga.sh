# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash disable=SC2154 # tap.sh sets sim
#
# What the FPGA cores' tests share. They run in real time, so they wait for
# things to happen and never say how long those may take.

# libiio would spend most of each start on the line sensor's attributes.
echo spi0.0 >/sys/bus/spi/drivers/mlx75306/unbind
trap 'echo spi0.0 >/sys/bus/spi/drivers/mlx75306/bind' EXIT

# The cameras' bus, and each one's device and node
if [ -e /sys/bus/spi/devices/spi1.0 ]; then
	bus=spi tof_device=spi1.0 ccd_device=spi1.1
else
	bus=platform tof_device=60000000.camera ccd_device=60010000.camera
fi

node_of() {
	realpath "/sys/bus/$bus/devices/$1/of_node" | sed 's|^/sys/firmware/devicetree/base||'
}

# shellcheck disable=SC2034 # the tests use these
tof_node=$(node_of $tof_device) ccd_node=$(node_of $ccd_device)

# by_bus DMA SPI: whichever word is for the cameras' bus. On SPI the simulation is over ten
# times as slow, the CCD has 25 MHz in place of 40, and the ADCs' latency is 13 in place of 7.
by_bus() {
	if [ $bus = spi ]; then
		echo "$2"
	else
		echo "$1"
	fi
}

# bind DRIVER: anew, with its defaults; sets dev
bind() {
	local device=$tof_device

	[ "$1" = mlx75024 ] || device=$ccd_device
	echo $device 2>/dev/null >"/sys/bus/$bus/drivers/$1/unbind" || true
	echo $device >"/sys/bus/$bus/drivers/$1/bind" || return
	dev=$(iio_device "$1")
}

# bind_with_short_buffer DRIVER: on DMA, the buffer then holds as little as two transfers of 4 KiB
bind_with_short_buffer() {
	local usual

	usual=$(cat "$sim/dma_max_segment")
	echo 4096 >"$sim/dma_max_segment"
	bind "$1"
	echo "$usual" >"$sim/dma_max_segment"
}

# probe_fails DRIVER PATTERN: with that in the kernel's log
probe_fails() {
	dmesg -c >/dev/null
	! bind "$1" || fail "the probe succeeded"
	dmesg >log
	has "$2" log
}

# set_to ATTRIBUTE VALUE...
set_to() {
	while [ $# -gt 0 ]; do
		echo "$2" >"$dev/$1" || return
		shift 2
	done
}

# reads_back ATTRIBUTE VALUE ACHIEVED
reads_back() {
	set_to "$1" "$2"
	same "$3" "$(cat "$dev/$1")"
}

# refuses ATTRIBUTE VALUE...
refuses() {
	local attribute="$1" before value

	before=$(cat "$dev/$attribute" "$dev/frame_bytes")
	shift
	for value in "$@" '' x -1 99999999999999999999 '1 1'; do
		! echo "$value" 2>/dev/null >"$dev/$attribute" || fail "$attribute took '$value'"
		same "$before" "$(cat "$dev/$attribute" "$dev/frame_bytes")"
	done
}

# knobs MODEL SETTING VALUE...
knobs() {
	local model="$1"

	shift
	while [ $# -gt 0 ]; do
		echo "$2" >"$sim/$model/$1"
		shift 2
	done
}

start_buffer() {
	set_to scan_elements/in_intensity0_en 1 buffer/enable 1
}

all_off() {
	same "" "$(grep -l Y "$sim"/tof-*/on "$sim"/ccd-*/on || true)"
}

suspend_and_resume() {
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	echo devices >/sys/power/pm_test
	echo freeze >/sys/power/state
}

# field KEY: from each JSON line of standard input
field() {
	sed -n "s/.*\"$1\": \(\[[^]]*\]\|[^,}]*\).*/\1/p" | xargs
}

# header FITS-FILE KEY
header() {
	head -c 8640 "$1" | fold -w 80 | sed -n "s/^$2 *= *\([^ ]*\).*/\1/p"
}

# with_property NODE NAME=HEX DRIVER: bind DRIVER with that property, which lasts until
# another is changed
with_property() {
	echo "$1 $2" >"$sim/property"
	bind "$3"
}

# pull_trigger MODEL PID: again and again, until PID has ended well
pull_trigger() {
	while kill -0 "$2" 2>/dev/null; do
		knobs "$1" trigger 1
		sleep 0.2
		knobs "$1" trigger 0
		sleep 0.2
	done
	wait "$2"
}

# centre OPTION...: the distance that depthcam sees at the window's centre, in mm
centre() {
	depthcam view "$@" | sed -n 's/.*centre *\([0-9]*\) mm/\1/p'
}

light_stands_still() {
	local before

	before=$(cat "$sim/tof/lit_us")
	sleep 1
	reads "$before" "$sim/tof/lit_us"
}

# tof_stream ROWS: bind the MLX75024 with so many rows of quick frames; sets samples
tof_stream() {
	eventually bind mlx75024
	set_to window_height "$1" sampling_frequency 200
	samples=$(($(cat "$dev/frame_bytes") / 2))
}

# whole_frames COUNT OPTION...: from the first byte, and numbered from 0
whole_frames() {
	local count="$1"

	shift
	iio_readdev -T 0 -s $((count * samples)) "$@" mlx75024 >raw
	same OPTOHEAD "$(head -c 8 raw)"
	same "$(seq 0 $((count - 1)) | xargs)" "$(depthcam info --json raw 2>error | field sequence)"
	same "" "$(cat error)"
}
