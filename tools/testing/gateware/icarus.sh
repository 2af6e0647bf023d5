#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The cores under Icarus Verilog, which is stricter about the language than Verilator.

top=$PWD
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

rtl=$top/tools/gateware/rtl

test_both_cores_compile_without_a_warning() {
	for core in mlx75024 kai29050; do
		same "" "$(iverilog -g2005 -Wall -I"$rtl" -y"$rtl" -o core "$rtl/${core}_core.v" 2>&1)"
	done
}

test_a_reset_with_no_clock_puts_out_light_and_shutter_for_good() {
	iverilog -g2005 -I"$rtl" -y"$rtl" -o bench "$top/tools/testing/gateware/stopped_clock.v"
	vvp -n bench | grep -v finish >seen
	diff - seen <<-EOF
		duty 10
		stopped ff ff 1 06
		reset 00 00 0 00
		released 00 00 0 00
		clocked 00 00 0 00
	EOF
}

run_tests
