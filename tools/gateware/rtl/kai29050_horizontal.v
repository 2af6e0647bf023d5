// SPDX-License-Identifier: GPL-2.0-only
//
// Drives the horizontal clocks of table 21, as eight slots a pixel, bit 0 first, and
// a byte an output, a lowest. Unused registers run too, which keeps them empty.

`default_nettype none

module kai29050_horizontal (
	input wire clk,
	input wire kill,
	input wire on,
	input wire shift,
	// Whether the right halves go to b and d, not on to a and c
	input wire split,
	input wire [7:0] reset_pattern,
	output wire [31:0] h1s,
	output wire [31:0] h1b,
	output wire [31:0] h2s,
	output wire [31:0] h2b,
	output wire [31:0] h2sl,
	output wire [31:0] reset_gate
);
	// Charge reaches the output as P6 falls, in the middle of a pixel.
	wire [7:0] p5 = shift ? 8'hf0 : 8'hff;
	wire [7:0] p6 = ~p5;
	wire [7:0] p7 = reset_pattern;

	// Exchanging its barrier phases turns a register round.
	wire [15:0] right_barriers = split ? {p5, p6} : {p6, p5};
	wire [7:0] p5_pin, p6_pin, p7_pin, right_h1b, right_h2b;

	opto_pins #(40) patterns (
		.clk(clk), .kill(kill), .levels(on ? {p5, p6, p7, right_barriers} : 40'd0),
		.pins({p5_pin, p6_pin, p7_pin, right_h1b, right_h2b})
	);

	assign h1s = {4{p5_pin}};
	assign h2s = {4{p6_pin}};
	assign h2sl = h2s;
	assign h1b = {2{right_h1b, p5_pin}};
	assign h2b = {2{right_h2b, p6_pin}};
	assign reset_gate = {4{p7_pin}};
endmodule

`default_nettype wire
