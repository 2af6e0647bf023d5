#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The overlays, applied to the boards' device trees from the kernel's source.

top=$PWD
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

# board SOURCE OVERLAY...: as board.dtb, with standard input added to SOURCE
board() {
	local source=$KERNEL_SOURCE/arch/arm/boot/dts/$1 overlays=("${@:2}")

	cat "$source" - | cpp -nostdinc -undef -x assembler-with-cpp -P -D__DTS__ \
		-I "$KERNEL_SOURCE/include" -I "${source%/*}" -I "$KERNEL_SOURCE/arch/arm/boot/dts" |
		dtc -q -@ -i "${source%/*}" -o base.dtb
	overlays=("${overlays[@]/%/.dtbo}")
	fdtoverlay -i base.dtb -o board.dtb "${overlays[@]/#/$top/build/overlays/}"
}

# Raspberry Pi OS adds this label and these nodes to the kernel's tree.
raspberry_pi() {
	board "broadcom/$1.dts" "${@:2}" <<-EOF
		spi0: &spi {
			spidev@0 { compatible = "spidev"; reg = <0>; };
			spidev@1 { compatible = "spidev"; reg = <1>; };
		};
	EOF
}

path() {
	fdtget board.dtb /__symbols__ "$1"
}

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
	dt-validate -s schema.json "$1" 2>&1 | grep -B3 "From schema: $top" || true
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
	done
	same "" "$(validate board.dtb)"
}

test_line_sensor_on_a_beaglebone() {
	board ti/omap/am335x-boneblack.dts mlx75306-boneblack
	spi=$(path spi0)
	is okay "$spi" status
	is "$(phandle opto_spi0_pins)" "$spi" pinctrl-0
	is 2 "$(path am33xx_pinmux)" '#pinctrl-cells'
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

test_both_cores_on_a_zynq() {
	board xilinx/zynq-zybo-z7.dts mlx75024-zynq kai29050-zynq
	for core in mlx75024 kai29050; do
		is opto-drivers,$core "$(path $core)" compatible
		is "$(phandle ${core}_dma) 0" "$(path $core)" dmas
		is "$(phandle clkc) 16 $(phandle clkc) 15" "$(path $core)" clocks
	done
	same "" "$(validate board.dtb)"
}

test_beaglebone_pads_are_the_kernels() {
	board ti/omap/am335x-boneblack.dts mlx75306-boneblack <<-EOF
		/ { expected {
			bus = <AM33XX_PADCONF(AM335X_PIN_SPI0_SCLK, PIN_INPUT_PULLUP, MUX_MODE0)
			       AM33XX_PADCONF(AM335X_PIN_SPI0_D0, PIN_INPUT_PULLUP, MUX_MODE0)
			       AM33XX_PADCONF(AM335X_PIN_SPI0_D1, PIN_OUTPUT_PULLDOWN, MUX_MODE0)
			       AM33XX_PADCONF(AM335X_PIN_SPI0_CS0, PIN_OUTPUT_PULLUP, MUX_MODE0)
			       AM33XX_PADCONF(AM335X_PIN_GPMC_A1, PIN_OUTPUT_PULLUP, MUX_MODE7)>;
			ready = <AM33XX_PADCONF(AM335X_PIN_GPMC_A0, PIN_INPUT_PULLDOWN, MUX_MODE7)>;
		}; };
	EOF
	is "$(fdtget board.dtb /expected bus)" "$(path opto_spi0_pins)" pinctrl-single,pins
	is "$(fdtget board.dtb /expected ready)" "$(path mlx75306_pins)" pinctrl-single,pins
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
}

run_tests
