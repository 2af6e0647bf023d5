// SPDX-License-Identifier: GPL-2.0-only
//
// The CRC of Ethernet and zlib, a byte or a little-endian word at a time.

`default_nettype none

module opto_crc32 #(
	parameter BITS = 8
) (
	input wire clk,
	input wire reset,
	input wire valid,
	input wire [BITS-1:0] data,
	// Of all bytes since the reset. It is sent with its lowest byte first.
	output wire [31:0] crc
);
	localparam [31:0] POLYNOMIAL = 32'hedb88320;

	reg [31:0] remainder = ~32'd0;

	assign crc = ~remainder;

	function [31:0] divide(input [31:0] dividend);
		integer i;
		begin
			divide = dividend;
			for (i = 0; i < BITS; i = i + 1)
				divide = (divide >> 1) ^ (POLYNOMIAL & {32{divide[0]}});
		end
	endfunction

	always @(posedge clk)
		if (reset)
			remainder <= ~32'd0;
		else if (valid)
			remainder <= divide(remainder ^ {{32 - BITS{1'b0}}, data});
endmodule

`default_nettype wire
