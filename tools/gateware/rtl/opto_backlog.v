// SPDX-License-Identifier: GPL-2.0-only
//
// Lets a core start a frame only once the host has begun to free the one before it, so the
// ring holds less than two. The new one must also fit, however badly it packs; or else it
// waits until the ring is empty.

`default_nettype none

module opto_backlog (
	input wire clk,
	input wire reset,
	// The size of a frame before packing
	input wire [19:0] frame_pages,
	// A word leaves the core; a packet has been written.
	input wire takes,
	input wire packet_ends,

	// See opto_ring.v. The positions count words of the link.
	input wire [28:0] head,
	input wire [28:0] tail,
	input wire has_data,
	input wire [12:0] free_pages,

	output reg backlog = 0
);
	// A frame is on its way to the ring. The later bits last until the ring's outputs show it.
	reg [3:0] under_way = 0;
	reg [19:0] pages_left = 0;
	reg is_last_page = 0;
	// Where the newest frame begins in the ring
	reg [28:0] start = 0;
	/* verilator lint_off UNUSED */
	reg [28:0] ahead_of_tail = 0;
	/* verilator lint_on UNUSED */
	reg [20:0] worst_pages = 0;
	reg fits = 0;

	wire is_begun = ahead_of_tail[28];

	always @(posedge clk) begin
		if (reset || (packet_ends && is_last_page))
			under_way[0] <= 0;
		else if (takes)
			under_way[0] <= 1;

		under_way[3:1] <= under_way[2:0];
	end

	always @(posedge clk)
		if (!under_way[0])
			pages_left <= frame_pages;
		else if (packet_ends)
			pages_left <= pages_left - 1;

	always @(posedge clk)
		is_last_page <= pages_left == 1;

	always @(posedge clk)
		if (under_way[1:0] == 2'b01)
			start <= head;

	// A page grows by under 1/32 at worst.
	always @(posedge clk) begin
		ahead_of_tail <= start - tail;
		worst_pages <= {1'b0, frame_pages} + {6'd0, frame_pages[19:5]};
		fits <= worst_pages < {8'd0, free_pages};
	end

	always @(posedge clk)
		backlog <= under_way != 0 || (has_data && !(is_begun && fits));
endmodule

`default_nettype wire
