// SPDX-License-Identifier: GPL-2.0-only
//
// The CRC of Ethernet and zlib, a byte at a time.

`default_nettype none

module opto_crc32 (
	input wire clk,
	input wire reset,
	input wire valid,
	input wire [7:0] data,
	// Of all bytes since the reset. It is sent with its lowest byte first.
	output wire [31:0] crc
);
	localparam [31:0] POLYNOMIAL = 32'hedb88320;

	reg [31:0] remainder = ~32'd0;

	assign crc = ~remainder;

	function [31:0] divide_byte(input [31:0] dividend);
		integer i;
		begin
			divide_byte = dividend;
			for (i = 0; i < 8; i = i + 1)
				divide_byte = (divide_byte >> 1) ^ (POLYNOMIAL & {32{divide_byte[0]}});
		end
	endfunction

	always @(posedge clk)
		if (reset)
			remainder <= ~32'd0;
		else if (valid)
			remainder <= divide_byte(remainder ^ {24'd0, data});
endmodule

`default_nettype wire
