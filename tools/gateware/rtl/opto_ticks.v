// SPDX-License-Identifier: GPL-2.0-only
//
// The sensor's clocks since the start. Frames are stamped with them, and the CPU compares
// them with its own clock.

`default_nettype none

module opto_ticks (
	input wire clk,
	input wire reset,
	output reg [63:0] ticks = 0,

	// The lowest bits, a few clocks later
	input wire aclk,
	output reg [31:0] bus_ticks = 0
);
	reg [31:0] gray = 0;
	wire [31:0] gray_seen;

	function [31:0] from_gray(input [31:0] code);
		integer shift;
		begin
			from_gray = code;
			for (shift = 16; shift > 0; shift = shift / 2)
				from_gray = from_gray ^ from_gray >> shift;
		end
	endfunction

	always @(posedge clk)
		if (reset)
			ticks <= 0;
		else
			ticks <= ticks + 1;

	always @(posedge clk)
		gray <= ticks[31:0] ^ ticks[31:0] >> 1;

	opto_sync #(32) gray_sync (.clk(aclk), .in(gray), .out(gray_seen));

	always @(posedge aclk)
		bus_ticks <= from_gray(gray_seen);
endmodule

`default_nettype wire
