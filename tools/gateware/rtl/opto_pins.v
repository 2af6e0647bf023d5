// SPDX-License-Identifier: GPL-2.0-only
//
// The registers that drive a group of pins. Kill takes them low with no clock.

`default_nettype none

module opto_pins #(
	parameter WIDTH = 1
) (
	input wire clk,
	input wire kill,
	input wire [WIDTH-1:0] levels,
	output reg [WIDTH-1:0] pins = 0
);
	always @(posedge clk or posedge kill)
		if (kill)
			pins <= 0;
		else
			pins <= levels;
endmodule

`default_nettype wire
