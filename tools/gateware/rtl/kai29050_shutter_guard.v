// SPDX-License-Identifier: GPL-2.0-only
//
// Drives the shutter pulse, which is up to 40 V on the substrate, and limits it
// whatever its inputs do: it has a greatest width, and never meets moving charge.

`default_nettype none

module kai29050_shutter_guard #(
	parameter MAX_TICKS = 160
) (
	input wire clk,
	input wire kill,
	input wire wanted,
	// Vertical or horizontal clocks move at the next edge of clk.
	input wire moving,
	output reg sub = 0
);
	localparam BITS = $clog2(MAX_TICKS + 1);
	localparam [BITS-1:0] LIMIT = MAX_TICKS[BITS-1:0];

	// How long the pulse has been wanted. Only the end of that wish clears it.
	reg [BITS-1:0] ticks = 0;

	wire spent = ticks >= LIMIT;

	always @(posedge clk)
		if (!wanted)
			ticks <= 0;
		else if (!spent)
			ticks <= ticks + 1'b1;

	always @(posedge clk or posedge kill)
		if (kill)
			sub <= 0;
		else
			sub <= wanted && !spent && !moving;

`ifdef PROVE_SHUTTER_WIDTH
	// The whole ticks for which sub has been high
	reg [BITS:0] f_width = 0;

	always @(posedge clk)
		f_width <= sub ? f_width + 1'b1 : 0;

	always @* begin
		assert(f_width <= MAX_TICKS);
		// The invariant below carries the induction.
		if (sub)
			assert(f_width < ticks && ticks <= MAX_TICKS);
	end
`endif
endmodule

`default_nettype wire
