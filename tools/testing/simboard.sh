#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The simulated board's own promises, and the build's.

top=$PWD
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

simboard() {
	"$top/tools/simboard/simboard" "$@"
}

test_output_status_arguments_and_share() {
	mkdir 'a, b'
	head -c 3000000 /dev/urandom >'a, b/data'
	# shellcheck disable=SC2016 # for the board's shell
	exits 42 "^it's  \\\$HOME$" simboard run --share 'a, b' -- \
		sh -c 'cat data; echo "$1" >&2; echo hello >new; sleep 9999 & exit 42' sh "it's  \$HOME"
	cmp stdout 'a, b/data'
	reads hello 'a, b/new'
}

test_kernel_fault_fails_the_run() {
	exits 125 'Kernel panic' simboard run -- sh -c 'echo c >/proc/sysrq-trigger'
	# A warning lets the command end well.
	exits 125 'WARNING: CPU' simboard run -- sh -c 'echo "WARNING: CPU: 0" >/dev/kmsg'
}

test_dead_board_shows_its_log() {
	exits 125 'board stopped' simboard run -- poweroff -f
	has 'Power down' stderr
}

test_hung_board_times_out() {
	exits 124 'timed out after 8 s' simboard run --timeout 8 -- sleep 9999
}

test_closed_pipe_stops_the_board() {
	same 1600 "$(simboard run -- iio_readdev mlx75306 | head -c 1600 | wc -c)"
}

test_host_tools_reach_its_iiod() {
	port=$(/usr/bin/python3 -c \
		'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
	simboard run --iiod "$port" --share . -- sh -c 'touch up; until [ -e stop ]; do sleep 1; done' &
	trap 'touch stop; wait' EXIT
	eventually test -e up
	eventually linescan selftest --uri "ip:127.0.0.1:$port"
	between 1229 1239 "$(linescan measure --average 50 --uri "ip:127.0.0.1:$port")"
}

test_overlay_with_too_slow_a_clock() {
	echo '/dts-v1/; /plugin/; &sim_line0 { spi-max-frequency = <500000>; };' >slow.dtso
	exits 1 'no mlx75306 found' simboard run --overlay slow.dtso --log log -- linescan view
	has 'needs at least 1 MHz' log
}

test_supplies_that_fail_at_boot() {
	cat >supplies.dtso <<-END
		/dts-v1/; /plugin/;
		&sim_line0 { vdd-supply = <&sim_broken_supply>; };
		&sim_display0 { vdd-supply = <&sim_broken_supply>; };
		&sim_ccd_rd { vin-supply = <&sim_ccd_og>; };
	END
	simboard run --overlay supplies.dtso --log log -- true
	has 'mlx75306 spi0.0: .*cannot enable vdd-supply' log
	has 'max6951 spi0.1: .*cannot enable vdd-supply' log
	has 'kai29050 .*og-supply comes on with rd-supply' log
}

test_power_off_leaves_every_chip_safe() {
	# shellcheck disable=SC2016 # for the board's shell
	simboard run --log log -- sh -ec 'seg7 test on --all
		for dev in /sys/bus/platform/devices/*.camera/iio:device*; do
			echo 1 >$dev/scan_elements/in_intensity0_en
			echo 1 >$dev/buffer/enable
		done
		grep -q Y /sys/kernel/debug/simboard/ccd-vdd/on'
	has "simboard: 0 of the FPGA sensors' supplies are on" log
	! grep violation: log || fail "at power-off"
	has 'simboard: display0 is dark at power-off' log
	has 'simboard: display1 is dark at power-off' log
}

test_time_of_flight_latches_follow_the_board() {
	echo '/dts-v1/; /plugin/; &sim_tof { melexis,output-load-pf = <30>; };' >load.dtso
	simboard run --overlay load.dtso --log log -- true
	has 'over 20 pF needs a sensor clock of 25 MHz' log

	# The model's own clock stays at 40 MHz, so it also has to complain.
	echo '&sim_sensor_clock { clock-frequency = <25000000>; };' >>load.dtso
	exits 0 'violation: tof' simboard run --overlay load.dtso -- sh -c \
		'depthcam capture -w 0,0,16,1 -o raw; cat /sys/kernel/debug/simboard/tof/latches'
	reads 16 stdout
}

test_wrong_usage() {
	exits 2 'no target' simboard run --target x86 -- true
	exits 2 'takes dma or spi' simboard run --camera-bus usb -- true
	exits 2 'not a directory' simboard run --share nowhere -- true
	exits 2 'needs a command' simboard run
}

test_build_says_what_it_leaves_out() {
	mkdir -p include/config
	printf 'CONFIG_%s=y\n' SPI IIO IIO_BUFFER CRC_ITU_T >include/config/auto.conf
	printf 'CONFIG_%s=m\n' LEDS_CLASS >>include/config/auto.conf
	same CONFIG_MAX6951=m "$("$top/tools/build/select-drivers" "$PWD" 2>why)"
	has 'Leaving out mlx75306: this kernel lacks CONFIG_IIO_TRIGGER$' why
	exits 2 'No kernel headers in /nowhere' make -C "$top" modules KDIR=/nowhere
}

# chosen OPTION...: what the build makes of a kernel with those, and IIO's buffer
chosen() {
	mkdir -p include/config
	printf 'CONFIG_%s=y\n' IIO IIO_BUFFER REGMAP "$@" >include/config/auto.conf
	"$top/tools/build/select-drivers" "$PWD" 2>why | sed -n 's/^CONFIG_\(OPTO.*=y\|MLX75024\)/\1/p' |
		xargs
}

test_build_gives_the_cameras_each_bus_that_the_kernel_has() {
	local dma=(DMA_ENGINE COMMON_CLK)

	same 'OPTO_CAPTURE_SPI=y OPTO_CAPTURE_MMIO=y MLX75024=m' "$(chosen SPI CRC32 "${dma[@]}")"
	same 'OPTO_CAPTURE_MMIO=y MLX75024=m' "$(chosen "${dma[@]}")"
	same 'OPTO_CAPTURE_SPI=y MLX75024=m' "$(chosen SPI CRC32 COMMON_CLK)"
	has 'Leaving out "FPGA .* as in a Zynq": this kernel lacks CONFIG_DMA_ENGINE$' why
}

test_a_driver_that_does_not_build_costs_no_other() {
	mkdir source
	cp -r "$top"/{Makefile,Kbuild,Kconfig,drivers,include,dt-bindings,tools} source
	echo 'void missing(void); void call(void); void call(void) { missing(); }' \
		>>source/drivers/auxdisplay/max6951-leds.c

	exits 2 'missing.* undefined' source/tools/simboard/simboard make -- modules
	exits 0 'Leaving out max6951: it does not build' \
		source/tools/simboard/simboard make -- install-modules STRICT=0 DESTDIR="$PWD/root"
	same "kai29050.ko mlx75024.ko mlx75306.ko opto-capture.ko" \
		"$(find root -name '*.ko' -printf '%f\n' | sort | xargs)"
}

test_build_refuses_libiio_1() {
	printf '%s\n' 'Name: libiio' 'Description: its next interface' 'Version: 1.0' >libiio.pc
	exits 2 'need libiio 0.x. This is 1.0' \
		env PKG_CONFIG_PATH="$PWD" make -C "$top" BUILD="$PWD/build" tools
	test ! -e build/obj
}

test_install_and_uninstall() {
	mkdir -p root/boot/firmware/overlays
	for target in arm64-6.12 armhf-6.1; do
		simboard make --target $target -- install DESTDIR="$PWD/root"
		test -s root/lib/modules/*/updates/opto-drivers/mlx75306.ko
		test -x root/usr/local/bin/linescan
		test -s root/boot/firmware/overlays/mlx75306-rpi.dtbo
		simboard make --target $target -- uninstall DESTDIR="$PWD/root"
		same "" "$(find root -type f)"
	done
}

test_counting_misses_no_failure() {
	count() {
		printf '%s\n' '# test t' "$@" | awk -f "$top/tools/testing/count.awk" | tail -n 1
	}
	same '1 passed, 0 failed' "$(count 1..1 'ok 1 a' '# exit 0' '# suite 0')"
	same '0 passed, 1 failed' "$(count 1..1 'ok 1 a # SKIP' '# exit 0' '# suite 0')"
	same '1 passed, 1 failed' "$(count 1..2 'ok 1 a' '# exit 0' '# suite 0')"
	same '1 passed, 1 failed' "$(count 1..1 'ok 1 a' '# exit 9' '# suite 1')"
	same '1 passed, 1 failed' "$(count 1..1 'ok 1 a' '# exit 0' '# suite 125')"
}

run_tests
