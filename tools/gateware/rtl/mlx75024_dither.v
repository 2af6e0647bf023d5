// SPDX-License-Identifier: GPL-2.0-only
//
// A phase offset of up to a slot either way, with a mean of 0, for the light.
//
// Unless the modulation divides the clock, its edges are rounded to slots. DMIX and
// the light would be rounded alike, and that error would correlate and bend the
// distances. Dithering the light's edges averages it out.

`default_nettype none

module mlx75024_dither (
	input wire clk,
	// The sequence begins anew with each integration, so that all four phases get the same.
	input wire reset,
	// A slot and the offset, in 2 ** -16 turns
	input wire [15:0] slot,
	output reg [15:0] offset = 0
);
	// The fractions of the golden ratio and of the root of 2 spread their multiples evenly.
	localparam [15:0] FIRST_STRIDE = 40503, SECOND_STRIDE = 27146;

	reg [15:0] first = 0, second = 0;
	reg turn = 0;

	// Two even spreads add to a triangular one, from 0 to 510 in 256ths of a slot.
	wire [8:0] spread = {1'b0, first[15:8]} + {1'b0, second[15:8]};
	/* verilator lint_off UNUSED */
	wire signed [24:0] scaled = $signed({1'b0, slot}) * $signed({1'b0, spread} - 10'd255);
	/* verilator lint_on UNUSED */

	// The two spreads move in turn, so that the phase never steps back by a whole slot.
	always @(posedge clk)
		if (reset) begin
			first <= 16'h8000;
			second <= 16'h7f00;
			turn <= 0;
		end else begin
			if (turn)
				first <= first + FIRST_STRIDE;
			else
				second <= second + SECOND_STRIDE;
			turn <= !turn;
		end

	always @(posedge clk)
		if (reset)
			offset <= 0;
		else
			offset <= scaled[23:8];
endmodule

`default_nettype wire
