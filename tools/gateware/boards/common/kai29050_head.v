// SPDX-License-Identifier: GPL-2.0-only
//
// The KAI-29050's core with its serializers and ADC capture: all from the bus to the pads.
// A board supplies the clocks, and the modules board_ddr_out, board_ddr_in and board_loopback.

`default_nettype none

module kai29050_head #(
	// The rate of clk, which scales the limit on the shutter pulse
	parameter CLOCK_MHZ = 40
) (
	`include "opto_bus_ports.vh"
	input wire backlog,

	input wire clk,
	// Four times clk, and in phase with it
	input wire fast_clk,
	input wire clock_lost,

	`include "kai29050_pad_ports.vh"
);
	localparam WIDEST_SHUTTER_US = 4;

	wire kill, mid_tick;
	wire [16:0] levels;
	wire [7:0] shp_pattern, shd_pattern, adc_clock_pattern;
	wire [63:0] adc;
	// The core has a pattern for each output, and five different ones among them all.
	/* verilator lint_off UNUSED */
	wire [31:0] h1s, h1b, h2s, h2b, h2sl, reset_gates;
	/* verilator lint_on UNUSED */

	kai29050_core #(.SHUTTER_TICKS(WIDEST_SHUTTER_US * CLOCK_MHZ)) core (
		`include "opto_bus_connect.vh"
		.clk(clk), .clock_lost(clock_lost), .kill(kill), .backlog(backlog),
		.trigger(trigger), .v_bottom(levels[4:0]), .v_top(levels[9:5]), .fdg(levels[10]),
		.sub(levels[11]), .clamp(levels[12]), .blank(levels[13]), .line_sync(levels[14]),
		.frame_sync(levels[15]), .exposing(levels[16]), .armed(armed),
		.h1s(h1s), .h1b(h1b), .h2s(h2s), .h2b(h2b), .h2sl(h2sl), .reset_gate(reset_gates),
		.shp(shp_pattern), .shd(shd_pattern), .adc_clock(adc_clock_pattern), .adc(adc)
	);

	head_mid_tick middle (.clk(clk), .fast_clk(fast_clk), .mid_tick(mid_tick));

	head_level_pads #(17) level_pads (
		.fast_clk(fast_clk), .mid_tick(mid_tick), .kill(kill), .levels(levels),
		.pads({exposing, frame_sync, line_sync, blank, clamp, sub, fdg, v_top, v_bottom})
	);

	head_pattern_pads #(7) pattern_pads (
		.fast_clk(fast_clk), .mid_tick(mid_tick), .kill(kill),
		.patterns({h1s[7:0], h2s[7:0], h1b[15:8], h2b[15:8], reset_gates[7:0], shp_pattern,
			   shd_pattern}),
		.pads({h1, h2, h1b_right, h2b_right, reset_gate, shp, shd})
	);

	head_adcs #(14) adcs (
		.clk(clk), .fast_clk(fast_clk), .mid_tick(mid_tick), .kill(kill),
		.clock_pattern(adc_clock_pattern), .clock_pad(adc_clock),
		.first_pads(adc0), .second_pads(adc1), .adc(adc)
	);
endmodule

`default_nettype wire
