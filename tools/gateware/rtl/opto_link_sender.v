// SPDX-License-Identifier: GPL-2.0-only
//
// Sends what follows a command: the gap, the reply, and a block with its CRC.

`default_nettype none
`include "opto_defines.vh"

module opto_link_sender (
	input wire clk,

	// See opto_spi_port.v.
	input wire selected,
	input wire received,
	output reg [7:0] tx_byte = 0,

	// The reply's fields, which are taken as the gap ends
	input wire [7:0] status,
	input wire [7:0] tag,
	input wire [31:0] value,
	input wire [31:0] head,

	// The block's length, or 0 for none, and its bytes unless it is the test pattern
	input wire [15:0] block_bytes,
	input wire block_is_pattern,
	input wire block_valid,
	input wire [7:0] block_byte,
	output wire block_ready
);
	localparam [2:0] GAP = 0, REPLY = 1, REPLY_CRC = 2, BLOCK = 3, BLOCK_CRC = 4, DONE = 5;
	localparam [7:0] MAGIC = `OPTO_LINK_MAGIC, VERSION = `OPTO_LINK_VERSION;
	localparam [15:0] CRC_BYTES = `OPTO_LINK_CRC_BYTES;
	localparam [15:0] FIELD_BYTES = `OPTO_LINK_REPLY_BYTES - CRC_BYTES;
	// The port is two bytes ahead, so this module never chooses an exchange's first two.
	localparam [15:0] QUIET_BYTES = `OPTO_LINK_COMMAND_BYTES + `OPTO_LINK_GAP_BYTES - 2;

	reg [2:0] part = GAP;
	reg [15:0] bytes_left = QUIET_BYTES;
	reg [95:0] fields = 0;
	reg [31:0] crc_bytes = 0;
	// Each byte takes these steps: it is chosen, then summed, and then a part may end.
	reg summing = 0, checking = 0, part_ends = 0;
	// A byte of the block was not there in time, so its CRC must fail.
	reg underrun = 0;
	reg [14:0] pattern = 0;
	wire [31:0] crc;

	wire has_crc = part == REPLY || part == BLOCK;

	assign block_ready = received && part == BLOCK && !block_is_pattern;

	opto_crc32 sum (
		.clk(clk), .reset(!has_crc), .valid(summing), .data(tx_byte), .crc(crc)
	);

	always @(posedge clk) begin
		summing <= received;
		checking <= summing;
		part_ends <= checking && bytes_left == 0;
	end

	always @(posedge clk)
		if (!selected)
			part <= GAP;
		else if (part_ends && part == REPLY_CRC && block_bytes == 0)
			part <= DONE;
		else if (part_ends && part != DONE)
			part <= part + 1;

	always @(posedge clk)
		if (!selected)
			bytes_left <= QUIET_BYTES;
		else if (received)
			bytes_left <= bytes_left - 1;
		else if (part_ends)
			case (part)
			GAP: bytes_left <= FIELD_BYTES;
			REPLY_CRC: bytes_left <= block_bytes;
			default: bytes_left <= CRC_BYTES;
			endcase

	always @(posedge clk)
		if (part == GAP && part_ends)
			fields <= {head, value, tag, status, VERSION, MAGIC};
		else if (received)
			fields <= fields >> 8;

	always @(posedge clk)
		if (part_ends)
			crc_bytes <= underrun ? ~crc : crc;
		else if (received)
			crc_bytes <= crc_bytes >> 8;

	always @(posedge clk)
		if (!selected)
			underrun <= 0;
		else if (block_ready && !block_valid)
			underrun <= 1;

	// The pattern is the sequence of x^15 + x^14 + 1, which has every run of up to 14 bits.
	always @(posedge clk)
		if (received)
			pattern <= {pattern[6:0], pattern[14:7] ~^ pattern[13:6]};

	always @(posedge clk)
		if (!selected)
			tx_byte <= 0;
		else if (received)
			case (part)
			REPLY: tx_byte <= fields[7:0];
			BLOCK: tx_byte <= block_is_pattern ? pattern[7:0] : block_byte;
			REPLY_CRC, BLOCK_CRC: tx_byte <= crc_bytes[7:0];
			default: tx_byte <= 0;
			endcase
endmodule

`default_nettype wire
