// SPDX-License-Identifier: GPL-2.0-only
//
// Serializes patterns of eight slots a tick, bit 0 first, each onto a pad.

`default_nettype none

module head_pattern_pads #(
	parameter PADS = 1
) (
	input wire fast_clk,
	input wire mid_tick,
	// Takes the pads low with no clock.
	input wire kill,
	// A byte for each pad, from clk's domain
	input wire [8 * PADS - 1:0] patterns,
	output wire [PADS-1:0] pads
);
	genvar i;
	generate
		for (i = 0; i < PADS; i = i + 1) begin : each
			reg [7:0] slots = 0;

			always @(posedge fast_clk)
				if (mid_tick)
					slots <= patterns[8 * i +: 8];
				else
					slots <= slots >> 2;

			board_ddr_out out (
				.clk(fast_clk), .kill(kill), .early(slots[0]), .late(slots[1]),
				.pad(pads[i])
			);
		end
	endgenerate
endmodule

`default_nettype wire
