// SPDX-License-Identifier: GPL-2.0-only
//
// The only way into another clock domain, apart from values that stand still.
// The bits must be independent, or change one at a time.

`default_nettype none

module opto_sync #(
	parameter WIDTH = 1
) (
	input wire clk,
	input wire [WIDTH-1:0] in,
	output wire [WIDTH-1:0] out
);
	// The two stages follow their input within two clocks, so they need no reset.
	(* ASYNC_REG = "TRUE" *) reg [WIDTH-1:0] first = 0, second = 0;

	always @(posedge clk) begin
		first <= in;
		second <= first;
	end

	assign out = second;
endmodule

`default_nettype wire
