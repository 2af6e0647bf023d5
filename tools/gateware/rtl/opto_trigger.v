// SPDX-License-Identifier: GPL-2.0-only
//
// Takes a rising edge of an asynchronous input, if it comes while a frame could
// start. Any other edge would start a frame late, at a time that nobody chose.

`default_nettype none

module opto_trigger (
	input wire clk,
	input wire trigger,
	input wire armed,
	input wire start,
	output reg triggered = 0
);
	wire level;
	reg last_level = 0;

	opto_sync sync (.clk(clk), .in(trigger), .out(level));

	always @(posedge clk)
		last_level <= level;

	// A core in reset is not armed, so a reset clears triggered too.
	always @(posedge clk)
		if (!armed || start)
			triggered <= 0;
		else if (level && !last_level)
			triggered <= 1;
endmodule

`default_nettype wire
