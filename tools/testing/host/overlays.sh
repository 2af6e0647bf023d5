#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The overlays, applied to the boards' device trees from the kernel's source.

top=$PWD
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"
# shellcheck source=tools/testing/host/lib/trees.sh
. "$top/tools/testing/host/lib/trees.sh"

phandle() {
	fdtget board.dtb "$(path "$1")" phandle
}

# is VALUE NODE PROPERTY
is() {
	same "$1" "$(fdtget board.dtb "$2" "$3")"
}

# validate FILE: against our bindings
validate() {
	dt-mk-schema -j "$top/dt-bindings" "$KERNEL_SOURCE/Documentation/devicetree/bindings/leds/common.yaml" \
		"$KERNEL_SOURCE"/Documentation/devicetree/bindings/spi/*-props.yaml >schema.json 2>/dev/null
	# Debian 12's dt-schema names a binding by its file, and Debian 13's by its ID.
	dt-validate -s schema.json "$1" 2>&1 |
		grep -B3 -E "From schema: $top|from schema .*/(melexis|maxim|opto-drivers)," || true
}

test_line_sensor_on_a_raspberry_pi() {
	for model in bcm2835-rpi-zero-w bcm2837-rpi-3-b bcm2711-rpi-4-b; do
		raspberry_pi $model mlx75306-rpi
		spi=$(path spi0)
		is okay "$spi" status
		is disabled "$spi/spidev@0" status
		exits 1 NOTFOUND fdtget board.dtb "$spi/spidev@1" status
		is melexis,mlx75306 "$spi/light-sensor@0" compatible
		is "$(phandle gpio)" "$spi/light-sensor@0" interrupt-parent
		is "25 1" "$spi/light-sensor@0" interrupts
		is "$(phandle mlx75306_pins)" "$spi/light-sensor@0" pinctrl-0
		is 25 "$(path mlx75306_pins)" brcm,pins
		is 0 "$(path mlx75306_pins)" brcm,function
	done
	same "" "$(validate board.dtb)"
}

test_line_sensor_on_a_beaglebone() {
	board ti/omap/am335x-boneblack.dts mlx75306-boneblack
	spi=$(path spi0)
	is okay "$spi" status
	is "$(phandle opto_spi0_pins)" "$spi" pinctrl-0
	is "$(phandle gpio1) 16 1" "$spi/light-sensor@0" interrupts-extended
	same "" "$(validate board.dtb)"
}

test_display_beside_the_line_sensor() {
	raspberry_pi bcm2711-rpi-4-b mlx75306-rpi max6951-rpi
	spi=$(path spi0)
	is maxim,max6951 "$spi/display@1" compatible
	is disabled "$spi/spidev@1" status
	is 0 "$spi/light-sensor@0" reg
	same "" "$(validate board.dtb)"

	board ti/omap/am335x-boneblack.dts max6951-boneblack mlx75306-boneblack
	spi=$(path spi0)
	is maxim,max6951 "$spi/display@1" compatible
	is 0 "$spi/light-sensor@0" reg
	is "0 $(phandle gpio1) 17 1" "$spi" cs-gpios
	is "$(phandle opto_spi0_pins)" "$spi" pinctrl-0
	same "" "$(validate board.dtb)"
}

# switched_by CAMERA CONTROLLER SUPPLY:GPIO...: each is off until the driver raises that GPIO
switched_by() {
	local supply regulator

	for supply in "${@:3}"; do
		regulator=$1_${supply%:*}
		regulator=${regulator//-/_}
		is "$(phandle "$regulator")" "$(path "$1")" "${supply%:*}-supply"
		is "$(phandle "$2") ${supply#*:} 0" "$(path "$regulator")" gpio
		is '' "$(path "$regulator")" enable-active-high
	done
}

test_either_camera_on_a_raspberry_pi() {
	for model in bcm2837-rpi-3-b bcm2711-rpi-4-b; do
		for camera in kai29050 mlx75024; do
			raspberry_pi $model $camera-rpi max6951-rpi
			same "$(path spi0)/camera@0" "$(path $camera)"
			is okay "$(path spi0)" status
			is disabled "$(path spi0)/spidev@0" status
			is "$(phandle gpio)" "$(path $camera)" interrupt-parent
			is "25 1" "$(path $camera)" interrupts
			is "$(phandle ${camera}_pins)" "$(path $camera)" pinctrl-0
			is 25 "$(path ${camera}_pins)" brcm,pins
		done
	done
	switched_by mlx75024 gpio vddd:22 vdda:23 arraybias:24 mixh:27
	same "" "$(validate board.dtb)"

	raspberry_pi bcm2711-rpi-4-b kai29050-rpi
	switched_by kai29050 gpio esd:12 sub:13 vdd:16 rd:17 og:20 clock-drivers:26
	same "" "$(validate board.dtb)"
}

test_the_overlays_have_the_adc_latency_of_the_shipped_designs() {
	latency=$(sed -n 's/^#define ULX3S_ADC_LATENCY\t//p' "$top/tools/testing/gateware/link-host.h")
	for camera in mlx75024 kai29050; do
		raspberry_pi bcm2711-rpi-4-b $camera-rpi
		is "$latency" "$(path $camera)" opto-drivers,adc-latency

		# Both boards' designs have the same head.
		board xilinx/zynq-zybo-z7.dts $camera-zynq </dev/null
		is "$latency" "$(path $camera)" opto-drivers,adc-latency
	done
}

test_both_cores_on_a_zynq() {
	board xilinx/zynq-zybo-z7.dts mlx75024-zynq kai29050-zynq
	for core in mlx75024 kai29050; do
		is opto-drivers,$core "$(path $core)" compatible
		is "$(phandle ${core}_dma) 0" "$(path $core)" dmas
		is "$(phandle clkc) 16 $(phandle clkc) 15" "$(path $core)" clocks
	done
	switched_by kai29050 gpio0 esd:54 sub:55 vdd:56 rd:57 og:58 clock-drivers:59
	same "" "$(validate board.dtb)"
}

# pads GROUP-PATH: "offset=value" for each, as pinctrl-single reads them
pads() {
	local cells words i

	cells=$(fdtget board.dtb "${1%/*}" '#pinctrl-cells')
	read -ra words < <(fdtget board.dtb "$1" pinctrl-single,pins)
	for ((i = 0; i + cells < ${#words[@]}; i += cells + 1)); do
		echo "${words[i]}=$((words[i + 1] | words[i + cells]))"
	done
}

# BeagleBoard.org's 6.1 and 6.6-ti trees have one cell, and the kernel's own two.
test_beaglebone_pads_on_both_kinds_of_tree() {
	for cells in 1 2; do
		for overlays in max6951-boneblack mlx75306-boneblack \
			"mlx75306-boneblack max6951-boneblack" "max6951-boneblack mlx75306-boneblack"; do
			# shellcheck disable=SC2086 # a list of overlays
			board ti/omap/am335x-boneblack.dts $overlays <<-EOF
				&am33xx_pinmux { #pinctrl-cells = <$cells>; };
				/ { expected {
					#pinctrl-cells = <2>;
					bus { pinctrl-single,pins = <
					  AM33XX_PADCONF(AM335X_PIN_SPI0_SCLK, PIN_INPUT_PULLUP, MUX_MODE0)
					  AM33XX_PADCONF(AM335X_PIN_SPI0_D0, PIN_INPUT_PULLUP, MUX_MODE0)
					  AM33XX_PADCONF(AM335X_PIN_SPI0_D1, PIN_OUTPUT_PULLDOWN, MUX_MODE0)
					  AM33XX_PADCONF(AM335X_PIN_SPI0_CS0, PIN_OUTPUT_PULLUP, MUX_MODE0)
					  AM33XX_PADCONF(AM335X_PIN_GPMC_A1, PIN_OUTPUT_PULLUP, MUX_MODE7)>; };
					ready { pinctrl-single,pins = <
					  AM33XX_PADCONF(AM335X_PIN_GPMC_A0, PIN_INPUT_PULLDOWN, MUX_MODE7)>; };
				}; };
			EOF
			is "$cells" "$(path am33xx_pinmux)" '#pinctrl-cells'
			is "$(phandle opto_spi0_pins)" "$(path spi0)" pinctrl-0
			same 5 "$(pads /expected/bus | wc -l)"
			same "$(pads /expected/bus)" "$(pads "$(path opto_spi0_pins)")"

			[[ $overlays = *mlx75306* ]] || continue
			is "$(phandle mlx75306_pins)" "$(path spi0)/light-sensor@0" pinctrl-0
			same "$(pads /expected/ready)" "$(pads "$(path mlx75306_pins)")"
		done
	done
}

# camera_on_a_beaglebone CAMERA PAD...: its supplies' pads, by their names in the kernel
camera_on_a_beaglebone() {
	board ti/omap/am335x-boneblack.dts "$1-boneblack" max6951-boneblack <<-EOF
		/ { expected {
			#pinctrl-cells = <2>;
			camera { pinctrl-single,pins = <
			  $(printf 'AM33XX_PADCONF(AM335X_PIN_GPMC_%s, PIN_OUTPUT_PULLDOWN, MUX_MODE7) ' "${@:2}")
			  AM33XX_PADCONF(AM335X_PIN_GPMC_A0, PIN_INPUT_PULLDOWN, MUX_MODE7)>; };
		}; };
	EOF
	same "$(path spi0)/camera@0" "$(path "$1")"
	is "$(phandle gpio1) 16 1" "$(path "$1")" interrupts-extended
	is "$(phandle "$1_pins")" "$(path "$1")" pinctrl-0
	same "$(pads /expected/camera)" "$(pads "$(path "$1_pins")")"
	same "" "$(validate board.dtb)"
}

# GPMC_ADn is gpio1[n], and GPMC_An is gpio1[16 + n].
test_either_camera_on_a_beaglebone() {
	camera_on_a_beaglebone mlx75024 AD12 AD13 AD14 AD15
	switched_by mlx75024 gpio1 vddd:12 vdda:13 arraybias:14 mixh:15

	camera_on_a_beaglebone kai29050 AD12 AD13 AD14 AD15 A2 A3
	switched_by kai29050 gpio1 esd:12 sub:13 vdd:14 rd:15 og:18 clock-drivers:19
}

test_binding_examples() {
	for binding in $(find "$top/dt-bindings" -name '*.yaml' | sort); do
		dt-extract-example "$binding" |
			cpp -nostdinc -undef -x assembler-with-cpp -P -I "$KERNEL_SOURCE/include" |
			dtc -q -o example.dtb
		same "" "$(validate example.dtb)"
	done
}

test_bindings_refuse_a_wrong_tree() {
	raspberry_pi bcm2711-rpi-4-b mlx75306-rpi
	fdtput board.dtb "$(path mlx75306)" spi-max-frequency 13000000
	validate board.dtb >report
	has 'spi-max-frequency.*greater than' report

	raspberry_pi bcm2711-rpi-4-b mlx75024-rpi
	fdtput -d board.dtb "$(path mlx75024)" interrupts interrupt-parent
	validate board.dtb >report
	has "'interrupts' is a required" report

	board xilinx/zynq-zybo-z7.dts mlx75024-zynq </dev/null
	fdtput -d board.dtb "$(path mlx75024)" dmas dma-names
	validate board.dtb >report
	has "'dmas' is a required" report
}

run_tests
