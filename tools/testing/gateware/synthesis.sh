#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The cores synthesise, and the Verilog and the manual agree with the headers.

top=$PWD
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

rtl=$top/tools/gateware/rtl

# cells PATTERN
cells() {
	awk -v kind="^($1)\$" '$1 ~ kind { sum += $2 } END { print sum + 0 }' statistics
}

# An XC7Z010 has 17600 LUTs, 35200 flip-flops, 60 block RAMs and 80 DSPs. No
# distributed RAM or shift register takes more than four LUTs.
fits() {
	# A newer Yosys leaves a $scopeinfo cell for each flattened module; it is no logic.
	# shellcheck disable=SC2016
	yosys -q -p "read_verilog -I$rtl $(echo "$rtl"/*.v); synth_xilinx -flatten -top $1_core" \
		-p 'delete t:$scopeinfo; check -assert; tee -o statistics stat'
	cp statistics "$top/build/test/$1.synthesis"
	same 0 "$(cells 'LD.*|\\$.*')"
	between 500 17600 $(($(cells 'LUT.|INV') + 4 * $(cells 'RAM[0-9].*|SRL.*')))
	between 500 35200 "$(cells 'FD..')"
	between 1 120 $((2 * $(cells RAMB36E1) + $(cells RAMB18E1)))
	between 0 80 "$(cells DSP48E1)"
}

test_mlx75024_fits_without_a_latch() {
	fits mlx75024
}

test_kai29050_fits_without_a_latch() {
	fits kai29050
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
