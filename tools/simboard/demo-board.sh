# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The demo's part on the board.

set -e

sim=/sys/kernel/debug/simboard
tof_driver=/sys/bus/platform/drivers/mlx75024

# Time leaps while the board waits for the host, which would cost frames.
mkdir /tmp/demo
cd /tmp/demo

heading() {
	printf '\n== %s\n' "$*"
}

show() {
	printf '\n$ %s\n' "$1"
	sh -ec "$1"
}

# scene SETTING=VALUE...
scene() {
	for setting; do
		echo "${setting#*=}" >"$sim/line0/${setting%=*}"
	done
}

gauge() {
	heading "A filament gauge, with pixels that differ by 12 %: the light, the dark and two pins"
	scene prnu_permille=120 blur_um=350 wire_swing_um=300 magnification_permille=1050
	scene wire_width_um=0
	show 'linescan capture --auto-exposure -o flat.csv 2>&1'
	scene light_nw_cm2=0
	show 'linescan capture --like flat.csv -o dark.csv'
	scene light_nw_cm2=50000
	for um in 1500 2000; do
		scene wire_width_um=$um
		show "linescan capture --like flat.csv -o $um.csv"
	done
	show 'linescan calibrate --dark dark.csv --flat flat.csv -o g.cal 1.5mm=1500.csv 2mm=2000.csv'

	heading "A filament of 1750 um, with lumps of 80 um that last four lines"
	scene wire_width_um=1750 lump_um=80 lump_period_lines=1300
	show 'linescan gauge -c g.cal -l 1.7mm,1.8mm -i 20ms -n 120 --changes-only --plot gauge.png'
	rm ./*.csv g.cal
}

spectrometer() {
	heading "A spectrometer: its wavelengths from a fluorescent lamp"
	scene lamp=4
	show 'linescan wavelengths --lines fluorescent -o w.cal 2>&1'

	heading "A white LED, the dark, and then a dye with an absorbance of 0.8 at 520 nm"
	scene lamp=1
	show 'linescan capture --auto-exposure -o white.csv 2>&1'
	scene light_nw_cm2=0
	show 'linescan capture --like white.csv -o dark.csv'
	scene light_nw_cm2=50000 dye_milli=800
	show 'linescan spectrum --wavelengths w.cal --dark dark.csv --reference white.csv \
	--absorbance -o absorbance.png'
	rm ./*.csv w.cal
}

spi_chips() {
	heading "MLX75306 line sensor: a wire of $(cat $sim/line0/wire_width_um) um swings before a light"
	show 'uname -srm; ls -d /sys/bus/spi/drivers/mlx75306/spi*/iio:device*'
	show 'iio_readdev -s 256 mlx75306 2>/dev/null >scans.bin; wc -c scans.bin'
	show 'linescan view'
	show 'linescan measure --count 3 --interval 70ms --print all'
	show 'linescan capture --count 800 --zoom 4 -o waterfall.png'

	heading "MAX6951 display: a width gauge"
	show 'linescan measure --average 100 | seg7 number; seg7 show'
	show 'echo 21.5°C >/sys/class/leds/max6951::display/message; seg7 show'
	show "cat $sim/display  # the segments that the chip model has lit"

	gauge
	spectrometer
}

# The board's DMA engine takes only small transfers, to test the drivers; a Zynq's has no limit.
lift_dma_limit() {
	camera=$(basename "$tof_driver"/*.camera)
	echo 4294967295 >$sim/dma_max_segment
	echo "$camera" >$tof_driver/unbind
	echo "$camera" >$tof_driver/bind
}

fpga_chips() {
	heading "MLX75024 time-of-flight camera: the shipped Verilog drives its model"
	lift_dma_limit
	# Whole frames leave no stray bytes, and none has to wait if the buffer holds them all.
	samples=$((2 * $(cat "$tof_driver"/*/iio:device*/frame_bytes) / 2))
	show "iio_readdev -T 0 -b $samples -s $samples mlx75024 2>/dev/null >/tmp/tof.raw"
	show 'depthcam info /tmp/tof.raw 2>&1'

	heading "Distances with two frequencies, an exposure of the camera's choice and no flying pixels"
	show 'depthcam depth --lens 260 --spatial-filter -o room.ply --preview depth.png'

	heading "KAI-29050 CCD: 29 megapixels through the other core"
	show 'ccdcam capture --exposure 20ms --match-gains -o chart.fits --preview chart.png'
	show 'head -c 5760 chart.fits | fold -w 80 | grep -E "^(NAXIS|EXPTIME|OUTPUTS|SCALE)"'
}

"$1"

heading "Breaches of the data sheets that the models counted: $(cat $sim/violations)"
cp ./* /share
