// SPDX-License-Identifier: GPL-2.0-only
//
// Queues the packets' words while the memory is busy, and counts those that it has taken.

`default_nettype none

module opto_ring_writer (
	input wire clk,
	input wire reset,

	// There is room for half the queue, less what the last three periods have brought.
	output reg has_room = 0,
	input wire valid,
	input wire [15:0] word,
	input wire last,

	// See opto_sdram.v. The position counts 16-bit words.
	output reg write_valid = 0,
	input wire write_ready,
	output reg [30:0] position = 0,
	output reg [15:0] write_data = 0,
	// The position has just come to the end of a packet.
	output reg packet_ends = 0
);
	localparam ABITS = 7;

	// A block RAM's output would be too slow, with the MLX75024's many others in its way.
	(* ram_style = "distributed" *) reg [16:0] queue [0:(1 << ABITS) - 1];
	reg [ABITS-1:0] stored = 0, taken = 0;
	/* verilator lint_off UNUSED */
	reg [ABITS-1:0] level = 0;
	/* verilator lint_on UNUSED */
	reg is_last = 0;

	wire writes = write_valid && write_ready;
	wire needs_word = !write_valid || write_ready;
	wire has_word = stored != taken;

	always @(posedge clk)
		if (valid)
			queue[stored] <= {last, word};

	always @(posedge clk)
		if (reset)
			stored <= 0;
		else if (valid)
			stored <= stored + 1;

	always @(posedge clk)
		if (reset)
			taken <= 0;
		else if (needs_word && has_word)
			taken <= taken + 1;

	always @(posedge clk) begin
		level <= stored - taken;
		has_room <= !level[ABITS-1];
	end

	always @(posedge clk)
		if (needs_word)
			{is_last, write_data} <= queue[taken];

	always @(posedge clk)
		if (reset)
			write_valid <= 0;
		else if (needs_word)
			write_valid <= has_word;

	always @(posedge clk)
		if (reset)
			position <= 0;
		else if (writes)
			position <= position + 1;

	always @(posedge clk)
		packet_ends <= !reset && writes && is_last;
endmodule

`default_nettype wire
