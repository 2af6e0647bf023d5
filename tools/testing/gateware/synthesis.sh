#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The Zynq designs synthesise, and the Verilog and the manual agree with the headers.

top=$PWD
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

rtl=$top/tools/gateware/rtl
boards=$top/tools/gateware/boards

# cells PATTERN
cells() {
	awk -v kind="^($1)\$" '$1 ~ kind { sum += $2 } END { print sum + 0 }' statistics
}

# What the XDC names, as Yosys's commands that fail unless the design has each. Vivado
# calls a register NAME_reg, and a pin CELL/PIN.
xdc_names() {
	grep -v '^#' "$boards/zynq/zynq.xdc" | tr / . | sed 's/\[\*\]//g' >xdc
	sed -n 's/.*get_cells \([a-z_.]*\)_reg.*/select -assert-count 1 w:\1/p' xdc
	sed -n 's/.*get_pins \([a-z_.]*\)\.\([A-Z0-9]*\).*/select -assert-count 2 c:\1 %x:+[\2]/p' xdc
	sed -n 's/.*get_ports {\?\([a-z0-9_ ]*\).*/\1/p' xdc | xargs printf 'select -assert-count 1 i:%s\n'
}

# fits CAMERA OUTPUT-CELLS INPUT-CELLS
# An XC7Z010 has 17600 LUTs, 35200 flip-flops, 60 block RAMs and 80 DSPs. No
# distributed RAM or shift register takes more than four LUTs.
fits() {
	xdc_names >names.ys
	between 8 20 "$(wc -l <names.ys)"

	# A newer Yosys leaves a $scopeinfo cell for each flattened module; it is no logic.
	# shellcheck disable=SC2016
	yosys -q -p "read_verilog -I$rtl -I$boards/common $(echo "$rtl"/*.v "$boards"/{common,zynq}/*.v)" \
		-p "synth_xilinx -flatten -top $1_zynq -noiopad -noclkbuf; script names.ys" \
		-p 'delete t:$scopeinfo; check -assert; tee -o statistics stat'
	cp statistics "$top/build/test/$1.synthesis"
	same 0 "$(cells 'LD.*|\\$.*')"
	between 500 17600 $(($(cells 'LUT.|INV') + 4 * $(cells 'RAM[0-9].*|SRL.*')))
	between 500 35200 "$(cells 'FD..')"
	between 1 120 $((2 * $(cells RAMB36E1) + $(cells RAMB18E1)))
	between 0 80 "$(cells DSP48E1)"
	same "1 $2 $3" "$(cells MMCME2_BASE) $(cells ODDR) $(cells IDDR)"
}

test_mlx75024_fits_without_a_latch() {
	fits mlx75024 26 25
}

test_kai29050_fits_without_a_latch() {
	fits kai29050 25 29
}

test_the_defines_are_current() {
	"$top/tools/gateware/make-defines" | diff - "$rtl/opto_defines.vh"
}

test_the_manual_has_every_register_at_its_place() {
	sed -En 's/^#define (OPTO_REG|OPTO_SET|MLX75024_SET|KAI29050_SET)_([A-Z_]+)\s+(.*)/\3 \2/p' \
		"$top"/include/opto/*.h >names
	between 40 99 "$(wc -l <names)"
	while read -r place name; do
		has "^$place(, [0-9]+)? +\`\`$name\`\`" "$top/Documentation/gateware.rst"
	done <names
}

run_tests
