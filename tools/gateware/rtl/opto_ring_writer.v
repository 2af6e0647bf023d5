// SPDX-License-Identifier: GPL-2.0-only
//
// Cuts a core's stream into the memory's 16-bit words, and counts them.

`default_nettype none

module opto_ring_writer (
	input wire clk,
	input wire reset,
	// The ring has room for a few more words.
	input wire has_room,

	input wire [63:0] tdata,
	input wire tvalid,
	output wire tready,

	// See opto_sdram.v. The position counts 16-bit words.
	output reg write_valid = 0,
	input wire write_ready,
	output reg [30:0] position = 0,
	output wire [15:0] write_data
);
	// A word passes through these in turn. The first two have no enable, so that nothing
	// holds them away from the core's block RAM, whose output is slow.
	reg [63:0] first = 0, second = 0, waiting = 0, current = 0;
	reg in_first = 0, in_second = 0, is_waiting = 0;
	// A word is in one of the first three. It needs as long to pass as the memory takes one.
	reg busy = 0;

	wire writes = write_valid && write_ready;
	wire needs_word = !write_valid || (write_ready && &position[1:0]);

	assign tready = !busy && has_room;
	assign write_data = current[16 * position[1:0] +: 16];

	always @(posedge clk) begin
		first <= tdata;
		second <= first;
	end

	always @(posedge clk) begin
		in_first <= !reset && tvalid && tready;
		in_second <= !reset && in_first;
	end

	always @(posedge clk)
		if (in_second)
			waiting <= second;

	always @(posedge clk)
		if (reset)
			is_waiting <= 0;
		else if (in_second)
			is_waiting <= 1;
		else if (needs_word)
			is_waiting <= 0;

	always @(posedge clk)
		if (reset || (is_waiting && needs_word))
			busy <= 0;
		else if (tvalid && tready)
			busy <= 1;

	always @(posedge clk)
		if (needs_word)
			current <= waiting;

	always @(posedge clk)
		if (reset)
			write_valid <= 0;
		else if (needs_word)
			write_valid <= is_waiting;

	always @(posedge clk)
		if (reset)
			position <= 0;
		else if (writes)
			position <= position + 1;
endmodule

`default_nettype wire
