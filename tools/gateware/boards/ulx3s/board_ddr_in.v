// SPDX-License-Identifier: GPL-2.0-only
//
// An ECP5's input cell, which samples at a rising edge of clk and at the falling one after.

`default_nettype none

module board_ddr_in (
	input wire clk,
	input wire reset,
	input wire pad,
	output wire early,
	output wire late
);
	IDDRX1F register (.SCLK(clk), .RST(reset), .D(pad), .Q0(early), .Q1(late));
endmodule

`default_nettype wire
