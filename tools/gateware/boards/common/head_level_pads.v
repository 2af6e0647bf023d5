// SPDX-License-Identifier: GPL-2.0-only
//
// Drives pads that keep one level through a tick. They pass through the same output cells
// as those of head_pattern_pads.v, so that both have the same delay, whatever the cells'.

`default_nettype none

module head_level_pads #(
	parameter PADS = 1
) (
	input wire fast_clk,
	input wire mid_tick,
	// Takes the pads low with no clock.
	input wire kill,
	// From clk's domain
	input wire [PADS-1:0] levels,
	output wire [PADS-1:0] pads
);
	reg [PADS-1:0] held = 0;

	always @(posedge fast_clk)
		if (mid_tick)
			held <= levels;

	board_ddr_out out [PADS-1:0] (
		.clk(fast_clk), .kill(kill), .early(held), .late(held), .pad(pads)
	);
endmodule

`default_nettype wire
