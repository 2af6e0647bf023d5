// SPDX-License-Identifier: GPL-2.0-only
//
// Sweeps the MLX75024's addresses, for its initialisation and for a read-out. Between
// sweeps, ROW and COLUMN carry the value for the latches.
//
// A pass is one sweep of the columns. The gain stage needs a pass before the first row,
// and needs them to go on while the core waits for room.

`default_nettype none
`include "opto_defines.vh"

module mlx75024_scan (
	input wire clk,
	input wire reset,

	input wire [7:0] first_row,
	input wire [7:0] rows,
	input wire [7:0] first_address,
	input wire [7:0] addresses,
	input wire flip,
	input wire mirror,
	// The outputs show the row that was addressed before the present one.
	input wire row_latency,

	// Show_latches, initialise and read are pulses. Abort ends a sweep at once.
	input wire show_latches,
	input wire [15:0] latches,
	input wire initialise,
	input wire read,
	input wire abort,
	input wire room,

	output reg [7:0] row = 0,
	output reg [7:0] column = 0,
	output wire sample,
	output wire stalled,
	// Done is high in a sweep's last tick.
	output wire done
);
	localparam [2:0] IDLE = 0, INITIALISE = 1, PRIME = 2, STORE = 3, STALL = 4;
	localparam [7:0] LAST_ADDRESS = `MLX75024_ADDRESSES - 1, MIN_PASS = `MLX75024_MIN_PASS;

	// The kind of this pass
	reg [2:0] state = IDLE;
	// The ticks left of this pass, and the samples; the rows that are not yet stored
	reg [7:0] ticks_left = 0, samples_left = 0, rows_left = 0;

	wire reading = state == PRIME || state == STORE || state == STALL;
	wire pass_ends = state != IDLE && ticks_left <= 1;
	wire next_read_pass = reading && pass_ends && !done;
	wire next_stores = next_read_pass && room;
	wire row_moves = state == STORE || (state == PRIME && row_latency);

	assign sample = samples_left != 0;
	assign stalled = state == STALL;
	assign done = pass_ends && (state == INITIALISE ? &row : state == STORE && rows_left <= 1);

	always @(posedge clk)
		if (reset || abort || done)
			state <= IDLE;
		else if (initialise)
			state <= INITIALISE;
		else if (read)
			state <= PRIME;
		else if (next_read_pass)
			state <= room ? STORE : STALL;

	always @(posedge clk)
		if (next_stores && addresses > MIN_PASS)
			ticks_left <= addresses;
		else if (state == IDLE || pass_ends)
			ticks_left <= MIN_PASS;
		else
			ticks_left <= ticks_left - 1;

	always @(posedge clk)
		if (reset || abort)
			samples_left <= 0;
		else if (next_stores)
			samples_left <= addresses;
		else if (sample)
			samples_left <= samples_left - 1;

	always @(posedge clk)
		if (read)
			rows_left <= rows;
		else if (state == STORE && pass_ends)
			rows_left <= rows_left - 1;

	always @(posedge clk)
		if (reset)
			row <= 0;
		else if (show_latches)
			row <= latches[7:0];
		else if (read)
			row <= flip ? first_row + rows - 8'd1 : first_row;
		else if (state == INITIALISE && pass_ends && !done)
			row <= row + 1;
		else if (next_read_pass && row_moves)
			row <= flip ? row - 1 : row + 1;

	always @(posedge clk)
		if (reset)
			column <= 0;
		else if (show_latches)
			column <= latches[15:8];
		else if (read || next_read_pass)
			column <= mirror ? first_address + addresses - 8'd1 : first_address;
		else if (reading && mirror)
			column <= column == 0 ? LAST_ADDRESS : column - 1;
		else if (state != IDLE)
			column <= column == LAST_ADDRESS ? 0 : column + 1;
endmodule

`default_nettype wire
