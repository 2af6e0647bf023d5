// SPDX-License-Identifier: GPL-2.0-only
//
// Joins a packet's fields into 16-bit words, and ends it with zeros and a CRC.
// include/opto/packet.h has the format. A page's fields always fill their last word.

`default_nettype none

module opto_pack_words (
	input wire clk,
	input wire reset,

	// See opto_pack_fields.v.
	input wire [15:0] field,
	input wire [4:0] field_bits,
	input wire page_ends,

	output reg valid = 0,
	output reg [15:0] word = 0,
	// This word is its packet's last.
	output reg last = 0
);
	// The periods after page_ends: two to shift the last field, and then these
	localparam FIRST_ZERO = 2, LAST_ZERO = 4, CRC_LOW = 6, CRC_HIGH = 7;

	reg [CRC_HIGH:0] ending = 0;
	// How many bits of the next word are taken
	reg [3:0] fill = 0;
	// A field is shifted to its place in two stages.
	reg [18:0] near = 0;
	reg [30:0] placed = 0;
	reg [1:0] nibbles = 0, fills_word = 0;
	reg [14:0] partial = 0;
	// The words so far, within one word of the link
	reg [1:0] count = 0;
	wire [31:0] crc;

	wire [4:0] filled = {1'b0, fill} + field_bits;
	wire [15:0] joined = {1'b0, partial} | placed[15:0];
	wire pads = ending[LAST_ZERO:FIRST_ZERO] != 0 && count != 2;
	wire sends = fills_word[1] || pads || ending[CRC_LOW] || ending[CRC_HIGH];

	opto_crc32 #(.BITS(16)) sum (
		.clk(clk), .reset(reset || last), .valid(valid), .data(word), .crc(crc)
	);

	always @(posedge clk) begin
		ending <= {ending[CRC_HIGH-1:0], page_ends};
		fills_word <= {fills_word[0], filled[4]};
	end

	always @(posedge clk)
		if (reset)
			fill <= 0;
		else
			fill <= filled[3:0];

	always @(posedge clk) begin
		near <= {3'd0, field} << fill[1:0];
		nibbles <= fill[3:2];
		placed <= {12'd0, near} << 4 * nibbles;
	end

	always @(posedge clk)
		if (reset)
			partial <= 0;
		else
			partial <= fills_word[1] ? placed[30:16] : joined[14:0];

	always @(posedge clk)
		if (reset)
			count <= 0;
		else if (sends)
			count <= count + 1;

	// Between two pages no bits are left to join, which gives the zeros.
	always @(posedge clk) begin
		valid <= sends;
		word <= ending[CRC_LOW] ? crc[15:0] : ending[CRC_HIGH] ? crc[31:16] : joined;
		last <= ending[CRC_HIGH];
	end
endmodule

`default_nettype wire
