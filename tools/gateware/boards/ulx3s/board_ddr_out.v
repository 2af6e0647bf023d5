// SPDX-License-Identifier: GPL-2.0-only
//
// An ECP5's output cell, with two levels in each period of clk.

`default_nettype none

module board_ddr_out (
	input wire clk,
	// Takes the pad low with no clock.
	input wire kill,
	input wire early,
	input wire late,
	output wire pad
);
	ODDRX1F register (.SCLK(clk), .RST(kill), .D0(early), .D1(late), .Q(pad));
endmodule

`default_nettype wire
