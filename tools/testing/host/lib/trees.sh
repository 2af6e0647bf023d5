# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154 # the caller sets $top
#
# The boards' device trees from the kernel's source, with our overlays applied.

# board SOURCE OVERLAY...: as board.dtb, with standard input added to SOURCE
board() {
	local source=$KERNEL_SOURCE/arch/arm/boot/dts/$1 overlays=("${@:2}")

	cat "$source" - | cpp -nostdinc -undef -x assembler-with-cpp -P -D__DTS__ \
		-I "$KERNEL_SOURCE/include" -I "${source%/*}" -I "$KERNEL_SOURCE/arch/arm/boot/dts" |
		dtc -q -@ -i "${source%/*}" -o base.dtb
	overlays=("${overlays[@]/%/.dtbo}")
	fdtoverlay -i base.dtb -o board.dtb "${overlays[@]/#/$top/build/overlays/}"
}

# raspberry_pi MODEL OVERLAY...: with the SPI nodes that Raspberry Pi OS adds to the tree
raspberry_pi() {
	board "broadcom/$1.dts" "${@:2}" <<-EOF
		&gpio {
			spi0_pins: spi0-pins { brcm,pins = <9 10 11>; brcm,function = <4>; };
			spi0_cs_pins: spi0-cs-pins { brcm,pins = <8 7>; brcm,function = <1>; };
		};
		spi0: &spi {
			pinctrl-names = "default";
			pinctrl-0 = <&spi0_pins &spi0_cs_pins>;
			cs-gpios = <&gpio 8 1>, <&gpio 7 1>;
			spidev@0 { compatible = "spidev"; reg = <0>; };
			spidev@1 { compatible = "spidev"; reg = <1>; };
		};
	EOF
}

# path LABEL: in board.dtb
path() {
	fdtget board.dtb /__symbols__ "$1"
}
