// SPDX-License-Identifier: GPL-2.0-only
//
// The MLX75024's core with its serializers and ADC capture: all from the bus to the pads.
// A board supplies the clocks, and the modules board_ddr_out, board_ddr_in and board_loopback.

`default_nettype none
`include "opto_defines.vh"

module mlx75024_head #(
	// See mlx75024_core.v. Clk must have 40 MHz.
	parameter DUTY_PERCENT = `MLX75024_DEFAULT_DUTY_PERCENT,
	parameter IQ_BITS = 12
) (
	`include "opto_bus_ports.vh"
	input wire backlog,

	input wire clk,
	// Four times clk, and in phase with it
	input wire fast_clk,
	input wire clock_lost,

	`include "mlx75024_pad_ports.vh"
);
	wire kill, mid_tick;
	wire [21:0] levels;
	wire [7:0] dmix0_pattern, dmix1_pattern, light_pattern, adc_clock_pattern;
	wire [63:0] adc;

	mlx75024_core #(.DUTY_PERCENT(DUTY_PERCENT), .IQ_BITS(IQ_BITS)) core (
		`include "opto_bus_connect.vh"
		.clk(clk), .clock_lost(clock_lost), .kill(kill), .backlog(backlog),
		.trigger(trigger), .row(levels[7:0]), .column(levels[15:8]),
		.latch_enable(levels[16]), .pixelflush(levels[17]), .core_reset(levels[18]),
		.shutter(levels[19]), .cs(levels[20]), .sync(levels[21]), .armed(armed),
		.dmix0(dmix0_pattern), .dmix1(dmix1_pattern), .light(light_pattern),
		.adc_clock(adc_clock_pattern), .adc(adc)
	);

	head_mid_tick middle (.clk(clk), .fast_clk(fast_clk), .mid_tick(mid_tick));

	head_level_pads #(22) level_pads (
		.fast_clk(fast_clk), .mid_tick(mid_tick), .kill(kill), .levels(levels),
		.pads({sync, cs, shutter, core_reset, pixelflush, latch_enable, column, row})
	);

	head_pattern_pads #(3) pattern_pads (
		.fast_clk(fast_clk), .mid_tick(mid_tick), .kill(kill),
		.patterns({dmix0_pattern, dmix1_pattern, light_pattern}),
		.pads({dmix0, dmix1, light})
	);

	head_adcs #(12) adcs (
		.clk(clk), .fast_clk(fast_clk), .mid_tick(mid_tick), .kill(kill),
		.clock_pattern(adc_clock_pattern), .clock_pad(adc_clock),
		.first_pads(adc0), .second_pads(adc1), .adc(adc)
	);
endmodule

`default_nettype wire
