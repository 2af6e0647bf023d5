// SPDX-License-Identifier: GPL-2.0-only
//
// Keeps the books of a ring of 32 MiB: what the host may fetch and acknowledge, and
// whether there is room to write.
//
// The stream lies from the tail, which the host moves, to the head. Each result follows
// its inputs within five periods of clk.

`default_nettype none
`include "opto_defines.vh"

module opto_ring #(
	// The width of a position, and the sizes of the ring and of a page as powers of two.
	// Only the proof changes them.
	parameter BITS = 32,
	parameter RING_BITS = 25,
	parameter PAGE_BITS = $clog2(`OPTO_LINK_PAGE_BYTES)
) (
	input wire clk,
	input wire reset,
	// The bytes that have been written, and whether a packet ends there
	input wire [BITS-1:0] written,
	input wire packet_ends,

	// A command's position and length in bytes
	input wire [BITS-1:0] position,
	input wire [15:0] length,
	output reg may_fetch = 0,
	output reg may_acknowledge = 0,
	input wire acknowledge,

	output reg [BITS-1:0] head = 0,
	output reg [BITS-1:0] tail = 0,
	output reg has_data = 0,
	// Once this has fallen, the page that has been begun must not be ended.
	output reg has_room = 0,
	output reg [RING_BITS-PAGE_BITS-1:0] free_pages = 0
);
	localparam WORD_BITS = $clog2(`OPTO_LINK_WORD_BYTES);
	// Of the memory's pages, one is being written, and one covers the delay here.
	localparam [RING_BITS-PAGE_BITS-1:0] CAPACITY = (1 << (RING_BITS - PAGE_BITS)) - 2;

	reg [RING_BITS-PAGE_BITS-1:0] used_pages = 0;
	// How far the position is past the tail and short of the head; negative if it is not
	reg [BITS-1:0] past_tail = 0, short_of_head = 0;
	reg in_ring = 0, has_length = 0;

	always @(posedge clk)
		if (reset)
			head <= 0;
		else if (packet_ends)
			head <= written;

	always @(posedge clk)
		if (reset)
			tail <= 0;
		else if (acknowledge)
			tail <= position;

	always @(posedge clk) begin
		past_tail <= position - tail;
		short_of_head <= head - position;
	end

	// The ring spans under 2 ** RING_BITS bytes, so the upper bits tell all that lies outside.
	always @(posedge clk) begin
		in_ring <= past_tail >> RING_BITS == 0 && short_of_head >> RING_BITS == 0 &&
			   position[WORD_BITS-1:0] == 0;
		has_length <= length != 0 && length[WORD_BITS-1:0] == 0 &&
			      {16'd0, short_of_head[RING_BITS-1:0]} >= {{RING_BITS{1'b0}}, length};
	end

	always @(posedge clk) begin
		may_acknowledge <= in_ring;
		may_fetch <= in_ring && has_length;
	end

	always @(posedge clk) begin
		used_pages <= written[RING_BITS-1:PAGE_BITS] - tail[RING_BITS-1:PAGE_BITS];
		has_room <= used_pages < CAPACITY;
		free_pages <= CAPACITY - used_pages;
	end

	always @(posedge clk)
		has_data <= head[RING_BITS-1:0] != tail[RING_BITS-1:0];

`ifdef PROVE_RING
	// For how long the command has stood, and the writer has been in its page
	reg [2:0] f_steady = 0, f_full = 0;
	reg [BITS-1:0] f_position = 0, f_written = 0;
	reg [15:0] f_length = 0;
	reg f_was_reset = 1;

	wire f_same = position == f_position && length == f_length && !f_was_reset;
	wire f_settled = f_same && f_steady >= 4;
	wire f_new_page = written[BITS-1:PAGE_BITS] != f_written[BITS-1:PAGE_BITS];
	wire [BITS-1:0] f_used = head - tail, f_stored = written - tail, f_offset = position - tail;
	wire [BITS-PAGE_BITS-1:0] f_pages = written[BITS-1:PAGE_BITS] - tail[BITS-1:PAGE_BITS];

	always @(posedge clk) begin
		f_steady <= reset || acknowledge || !f_same ? 0 : f_steady + (f_steady < 4);
		f_full <= f_new_page || reset ? 0 : f_full + (f_full < 3);
		f_position <= position;
		f_length <= length;
		f_written <= written;
		f_was_reset <= reset;
	end

	always @* begin
		// The writer starts at 0. It takes some clocks for a page, and needs room to end one.
		if (f_was_reset)
			assume(written == 0);
		else
			assume(written == f_written || written == f_written + 2'd2);
		if (f_new_page && !f_was_reset)
			assume(f_full == 3 && has_room);
		// The executor acts only on a verdict that has settled.
		if (acknowledge)
			assume(f_settled && may_acknowledge);

		// The page that is being written never covers what the host may still fetch.
		assert(f_pages < (1 << (RING_BITS - PAGE_BITS)) - 1);
		// The head lies between the tail and what has been written.
		assert(f_used <= f_stored && f_stored >> RING_BITS == 0);
		// The host can fetch, and free, only what lies between the tail and the head.
		if (f_settled && may_acknowledge)
			assert(f_offset <= f_used);
		if (f_settled && may_fetch)
			assert({17'd0, f_offset} + length <= f_used);
	end
`endif
endmodule

`default_nettype wire
