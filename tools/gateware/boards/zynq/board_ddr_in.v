// SPDX-License-Identifier: GPL-2.0-only
//
// A Zynq-7000's input cell, which samples at a rising edge of clk and at the falling one after.

`default_nettype none

module board_ddr_in (
	input wire clk,
	input wire reset,
	input wire pad,
	output wire early,
	output wire late
);
	IDDR #(.DDR_CLK_EDGE("SAME_EDGE_PIPELINED"), .SRTYPE("ASYNC")) register (
		.C(clk), .CE(1'b1), .R(reset), .S(1'b0), .D(pad), .Q1(early), .Q2(late)
	);
endmodule

`default_nettype wire
