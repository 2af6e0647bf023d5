// SPDX-License-Identifier: GPL-2.0-only
//
// A Zynq-7000's output cell, with two levels in each period of clk.

`default_nettype none

module board_ddr_out (
	input wire clk,
	// Takes the pad low with no clock.
	input wire kill,
	input wire early,
	input wire late,
	output wire pad
);
	// An ECP5's cell takes two periods longer. These make the ADCs' latency the same on both.
	reg [1:0] first = 0, second = 0;

	always @(posedge clk) begin
		first <= {late, early};
		second <= first;
	end

	ODDR #(.DDR_CLK_EDGE("SAME_EDGE"), .SRTYPE("ASYNC")) register (
		.C(clk), .CE(1'b1), .R(kill), .S(1'b0), .D1(second[0]), .D2(second[1]), .Q(pad)
	);
endmodule

`default_nettype wire
