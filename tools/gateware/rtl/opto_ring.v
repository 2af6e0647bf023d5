// SPDX-License-Identifier: GPL-2.0-only
//
// Keeps the books of a ring of 32 MiB: what the host may fetch and acknowledge, whether
// there is room to write, and whether the core may start another frame.
//
// The stream lies from the tail, which the host moves, to the head. Each result follows
// its inputs within five periods of clk.

`default_nettype none
`include "opto_defines.vh"

module opto_ring (
	input wire clk,
	input wire reset,
	// The bytes that have been written, and the size of a frame, in whole pages
	input wire [19:0] written_pages,
	input wire [19:0] frame_pages,

	// A command's position and length in bytes
	input wire [31:0] position,
	input wire [15:0] length,
	output reg may_fetch = 0,
	output reg may_acknowledge = 0,
	input wire acknowledge,

	output wire [31:0] head,
	output reg has_data = 0,
	output reg has_room = 0,
	output reg backlog = 0
);
	localparam PAGE_BITS = $clog2(`OPTO_LINK_PAGE_BYTES);
	localparam WORD_BITS = $clog2(`OPTO_LINK_WORD_BYTES);
	// Of the memory's 8192 pages, one is being written, and one covers the delay here.
	localparam [19:0] CAPACITY = 8190;

	reg [31:0] tail = 0;
	reg [19:0] used_pages = 0, most_before_frame = 0;
	reg signed [20:0] beside_frame = 0;
	// How far the position is past the tail and short of the head; negative if it is not
	reg [31:0] past_tail = 0, short_of_head = 0;
	reg in_ring = 0, has_length = 0;

	assign head = {written_pages, {PAGE_BITS{1'b0}}};

	always @(posedge clk)
		if (reset)
			tail <= 0;
		else if (acknowledge)
			tail <= position;

	always @(posedge clk) begin
		past_tail <= position - tail;
		short_of_head <= head - position;
	end

	// The ring spans under 2 ** 25 bytes, so the upper bits tell all that lies outside.
	always @(posedge clk) begin
		in_ring <= past_tail >> 25 == 0 && short_of_head >> 25 == 0 &&
			   position[WORD_BITS-1:0] == 0;
		has_length <= short_of_head[24:0] >= {9'd0, length} && length != 0 &&
			      length[WORD_BITS-1:0] == 0;
	end

	always @(posedge clk) begin
		may_acknowledge <= in_ring;
		may_fetch <= in_ring && has_length;
	end

	always @(posedge clk) begin
		used_pages <= written_pages - tail[31:PAGE_BITS];
		has_data <= used_pages != 0;
		has_room <= used_pages < CAPACITY;
	end

	// A frame starts only if it fits, and if the ring then holds at most two. The last
	// page of the frame before may still be on its way, so one is kept spare. A frame
	// that is larger than the ring waits until that is empty.
	always @(posedge clk) begin
		beside_frame <= {1'b0, CAPACITY} - {1'b0, frame_pages};

		if (beside_frame <= 0)
			most_before_frame <= 0;
		else if (frame_pages < CAPACITY / 2)
			most_before_frame <= frame_pages - 1;
		else
			most_before_frame <= beside_frame[19:0] - 1;

		backlog <= used_pages > most_before_frame;
	end

`ifdef PROVE_RING
	localparam [31:0] F_RING_BYTES = 32'd1 << 25;

	// For how long the command has stood, and the ring has had no room
	reg [2:0] f_steady = 0, f_full = 0;
	reg [31:0] f_position = 0, f_head = 0;
	reg [15:0] f_length = 0;
	reg f_was_reset = 1;

	wire f_same = position == f_position && length == f_length && !f_was_reset;
	wire f_settled = f_same && f_steady >= 4;
	wire [31:0] f_used = head - tail, f_offset = position - tail;

	always @(posedge clk) begin
		f_steady <= reset || acknowledge || !f_same ? 0 : f_steady + (f_steady < 4);
		f_full <= head != f_head || reset ? 0 : f_full + (f_full < 3);
		f_position <= position;
		f_length <= length;
		f_head <= head;
		f_was_reset <= reset;
	end

	always @* begin
		// The writer starts at 0. It takes some clocks for a page, and needs room to end one.
		if (f_was_reset)
			assume(head == 0);
		else if (head != f_head)
			assume(head == f_head + `OPTO_LINK_PAGE_BYTES && f_full == 3 && has_room);
		// The executor acts only on a verdict that has settled.
		if (acknowledge)
			assume(f_settled && may_acknowledge);

		// The page that is being written never covers what the host may still fetch.
		assert(f_used <= F_RING_BYTES - `OPTO_LINK_PAGE_BYTES);
		// The host can fetch, and free, only what lies between the tail and the head.
		if (f_settled && may_acknowledge)
			assert(f_offset <= f_used);
		if (f_settled && may_fetch)
			assert({1'b0, f_offset} + length <= f_used);
	end
`endif
endmodule

`default_nettype wire
