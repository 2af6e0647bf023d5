// SPDX-License-Identifier: GPL-2.0-only
//
// Reads the memory ahead of the SPI port, and hands it out by bytes. It reads in long
// visits, since each one holds up the writer, and it may read past a block's end.

`default_nettype none

module opto_ring_reader (
	input wire clk,
	// Stop drops what has been read. It must last until the memory has returned all words.
	input wire stop,
	input wire start,
	input wire [23:0] first_address,

	// See opto_sdram.v.
	output reg read_wanted = 0,
	output reg read_valid = 0,
	input wire read_ready,
	output reg [23:0] read_address = 0,
	input wire read_returns,
	input wire [15:0] read_data,

	// After a byte is taken, the next one needs three periods of clk.
	output reg valid = 0,
	output reg [7:0] data = 0,
	input wire ready
);
	// A visit starts once the queue is half empty, and ends when it is 7/8 full.
	localparam ABITS = 8;

	(* no_rw_check *) reg [15:0] queue [0:(1 << ABITS) - 1];
	reg [15:0] front = 0;
	// The words that have been asked for and that have come, and the bytes handed out
	reg [ABITS-1:0] asked = 0, stored = 0;
	reg [ABITS:0] taken = 0;
	/* verilator lint_off UNUSED */
	reg [ABITS-1:0] promised = 0;
	/* verilator lint_on UNUSED */
	reg active = 0, has_front = 0;

	wire reads = read_valid && read_ready;

	always @(posedge clk)
		if (stop)
			active <= 0;
		else if (start)
			active <= 1;

	always @(posedge clk)
		if (!active)
			read_address <= first_address;
		else if (reads)
			read_address <= read_address + 1;

	always @(posedge clk)
		if (!active) begin
			asked <= 0;
			stored <= 0;
			taken <= 0;
		end else begin
			asked <= asked + {{ABITS - 1{1'b0}}, reads};
			stored <= stored + {{ABITS - 1{1'b0}}, read_returns};
			taken <= taken + {{ABITS{1'b0}}, ready};
		end

	always @(posedge clk) begin
		promised <= asked - taken[ABITS:1];
		read_wanted <= active && !promised[ABITS-1];
		read_valid <= active && !(&promised[ABITS-1:ABITS-3]);
	end

	always @(posedge clk)
		if (read_returns)
			queue[stored] <= read_data;

	always @(posedge clk) begin
		front <= queue[taken[ABITS:1]];
		has_front <= stored != taken[ABITS:1];
	end

	always @(posedge clk) begin
		data <= front[8 * taken[0] +: 8];
		valid <= has_front;
	end
endmodule

`default_nettype wire
