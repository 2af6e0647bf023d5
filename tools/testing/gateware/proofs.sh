#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The properties that stand beside the logic in rtl/, under `ifdef PROVE_*.
#
# The limits are proved for all time on the whole cores, with their default parameters.
# There every input is free, the AXI port and each clock too. The bus, the ring and the
# link are proved for all time in their own modules, under the assumptions that stand
# there. A broken variant must give a real trace from power-on, so it runs in its own
# module with small limits.

top=$PWD
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

set_up() {
	cp -r "$top/tools/gateware/rtl" rtl
}

# solve PROPERTY MODULE PARAMETERS SAT-OPTION...
# Clocks and asynchronous resets become plain inputs, so that a tick takes two steps. For a
# property within one clock's domain, a tick is one step.
solve() {
	local property=$1 module=$2 parameters=$3 clocks=clk2fflogic

	shift 3
	case $property in
	REGISTER_BUS | RING | LINK) clocks='async2sync; dffunmap' ;;
	esac

	yosys -l log -p "
		read_verilog -formal -DPROVE_$property -Irtl $(echo rtl/*.v)
		${parameters:+chparam $parameters $module}
		prep -flatten -top $module
		delete -output $module/o:*
		opt_clean -purge
		memory_map
		opt -fast -keepdc
		$clocks
		opt_clean
		select -assert-min 1 t:\$assert
		sat -prove-asserts -set-assumes -set-init-zero $*" >/dev/null
}

concludes() {
	grep -q "$1" log || fail "no '$1', but: $(grep -E 'SUCCESS|FAIL|failed' log | tail -n 3)"
}

# proved PROPERTY MODULE [PARAMETERS]
proved() {
	solve "$1" "$2" "${3-}" -tempinduct -maxsteps 8
	concludes 'Induction step proven: SUCCESS'
}

# caught PROPERTY MODULE PARAMETERS STEPS FILE FROM TO: the module holds for so many steps,
# but not once FROM has become TO in FILE
caught() {
	local text

	solve "$1" "$2" "$3" -seq "$4"
	concludes 'no model found: SUCCESS'

	text=$(<"rtl/$5")
	[[ $text = *"$6"* ]] || fail "$5 has no '$6'"
	echo "${text/"$6"/"$7"}" >"rtl/$5"

	solve "$1" "$2" "$3" -seq "$4"
	concludes 'model found: FAIL'
}

# Without the induction's invariants, a broken variant can fail only the property itself.
drop_induction_helpers() {
	sed -i '/carr[a-z]* the induction/,/^\tend$/ { /^\tend$/!d }' "rtl/$1"
}

test_the_light_keeps_its_duty_and_burst() {
	proved LIGHT mlx75024_core
}

test_a_guard_that_forgives_too_fast_breaks_the_duty() {
	drop_induction_helpers mlx75024_light_guard.v
	caught LIGHT mlx75024_light_guard '-set BURST_TICKS 3 -set DUTY_PERCENT 10' 24 \
		mlx75024_light_guard.v 'debt - DUTY_PERCENT' 'debt >> 1'
}

test_a_guard_that_trusts_the_driver_breaks_the_burst() {
	drop_induction_helpers mlx75024_light_guard.v
	caught LIGHT mlx75024_light_guard '-set BURST_TICKS 5 -set CLOCK_HZ 1000000' 24 \
		mlx75024_light_guard.v 'if (told >= FASTEST)' 'if (told == FASTEST)'
}

test_the_shutter_pulse_has_a_greatest_width() {
	proved SHUTTER_WIDTH kai29050_core
}

test_a_pulse_one_tick_wider_is_caught() {
	drop_induction_helpers kai29050_shutter_guard.v
	caught SHUTTER_WIDTH kai29050_shutter_guard '-set MAX_TICKS 4' 20 \
		kai29050_shutter_guard.v 'ticks >= LIMIT' 'ticks > LIMIT'
}

test_no_shutter_pulse_meets_a_shift() {
	proved SHUTTER_ALONE kai29050_core
}

test_a_pulse_during_a_line_is_caught() {
	caught SHUTTER_ALONE kai29050_pins '' 8 kai29050_pins.v ' || shift)' ')'
}

test_a_pulse_during_a_vertical_edge_is_caught() {
	caught SHUTTER_ALONE kai29050_pins '' 8 kai29050_pins.v ' || levels_change' ''
}

test_every_pin_is_low_from_a_fault_to_the_next_start() {
	proved SAFE_LEVELS mlx75024_core
	proved SAFE_LEVELS kai29050_core
}

test_a_reset_that_needs_a_clock_is_caught() {
	drop_induction_helpers opto_failsafe.v
	caught SAFE_LEVELS opto_failsafe '' 14 opto_failsafe.v ' or posedge stopped' ''
}

test_a_core_that_restarts_by_itself_is_caught() {
	drop_induction_helpers opto_failsafe.v
	caught SAFE_LEVELS opto_failsafe '' 14 opto_failsafe.v $'else if (start)\n\t\t\tstarted' \
		$'else\n\t\t\tstarted'
}

test_a_second_write_of_run_that_ends_a_fault_is_caught() {
	drop_induction_helpers opto_regs.v
	caught SAFE_LEVELS opto_regs '' 14 opto_regs.v ' && !run_asked;' ';'
}

test_a_pin_that_ignores_kill_is_caught() {
	caught SAFE_LEVELS mlx75024_core '' 4 opto_pins.v 'pins <= 0' 'pins <= 1'
}

test_the_register_bus_answers_each_request_once() {
	proved REGISTER_BUS opto_regs
}

test_a_write_that_overtakes_its_answer_is_caught() {
	drop_induction_helpers opto_regs.v
	caught REGISTER_BUS opto_regs '' 8 opto_regs.v ' && !accept && !bvalid' ' && !accept'
}

test_a_write_to_a_table_in_use_is_caught() {
	caught REGISTER_BUS opto_regs '' 8 opto_regs.v ' || (to_table && table_in_use)' ''
}

# The solver cannot follow sums of 32-bit positions, so this ring has 32 pages of 64 bytes.
test_the_ring_gives_only_what_it_holds_and_overwrites_nothing() {
	proved RING opto_ring '-set BITS 14 -set RING_BITS 11 -set PAGE_BITS 6'
}

test_a_fetch_past_the_head_is_caught() {
	caught RING opto_ring '' 10 opto_ring.v 'in_ring && has_length' 'in_ring'
}

test_a_ring_that_fills_its_last_page_is_caught() {
	caught RING opto_ring '-set BITS 8 -set RING_BITS 6 -set PAGE_BITS 4' 28 opto_ring.v \
		'PAGE_BITS)) - 2' 'PAGE_BITS)) - 1'
}

test_only_an_intact_command_on_an_open_link_acts() {
	proved LINK opto_link_executor
}

test_a_garbled_command_that_acts_is_caught() {
	drop_induction_helpers opto_link_executor.v
	caught LINK opto_link_executor '' 10 opto_link_executor.v 'arrived && intact &&' 'arrived &&'
}

test_a_command_that_acts_on_a_closed_link_is_caught() {
	drop_induction_helpers opto_link_executor.v
	caught LINK opto_link_executor '' 10 opto_link_executor.v \
		' && (is_open || opens || tests)' ''
}

# This proof is bounded: up to 18 periods of each clock, for a FIFO of two words.
test_the_fifo_keeps_its_order_and_a_wrong_gray_code_does_not() {
	caught FIFO_ORDER opto_fifo '-set WIDTH 4 -set ABITS 1' 36 opto_fifo.v \
		'tail_gray <= to_gray(next_tail)' 'tail_gray <= next_tail'
}

run_tests
