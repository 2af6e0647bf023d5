// SPDX-License-Identifier: GPL-2.0-only
//
// Drives a 16-bit SDR SDRAM of 32 MiB or more for one writer and one reader, which both
// go through it in order. A visit opens a row, moves a word in each period for as long as
// its client can, and closes the row. Refreshes come first, then the reader.
//
// The times suit every such chip of speed grade -7 or faster.

`default_nettype none

module opto_sdram #(
	// The rate of clk, up to 133
	parameter CLOCK_MHZ = 100,
	// Periods of clk from a read on command until its word is on dq_in
	parameter READ_LATENCY = 6
) (
	input wire clk,
	input wire reset,

	// A word is written in each period in which both valid and ready are high.
	input wire write_valid,
	output wire write_ready,
	input wire [23:0] write_address,
	input wire [15:0] write_data,

	// The reader starts a visit with read_wanted, and it lasts while read_valid is high.
	input wire read_wanted,
	input wire read_valid,
	output wire read_ready,
	input wire [23:0] read_address,
	output wire read_returns,
	output wire [15:0] read_data,

	// RAS, CAS and WE, from the highest bit down and each active low
	output reg [2:0] command = 3'b111,
	output reg [1:0] bank = 0,
	output reg [12:0] address = 0,
	// Both DQM pins
	output reg mask = 1,
	output reg drive = 0,
	output reg [15:0] dq_out = 0,
	input wire [15:0] dq_in
);
	localparam [2:0]
		NOP = 3'b111, ACTIVATE = 3'b011, READ = 3'b101, WRITE = 3'b100,
		PRECHARGE = 3'b010, REFRESH = 3'b001, SET_MODE = 3'b000;
	// The mode is a burst of one word and a CAS latency of 3.
	localparam [12:0] MODE = 13'h030, ALL_BANKS = 13'h400;

	function integer periods(input integer ns);
		periods = (ns * CLOCK_MHZ + 999) / 1000;
	endfunction

	localparam T_RCD = periods(21), T_RP = periods(21), T_RAS = periods(45);
	localparam T_WR = periods(15), T_RFC = periods(70);
	// A visit that moves one word lasts for t_RAS too.
	localparam T_CLOSE = T_RAS - T_RCD > T_WR ? T_RAS - T_RCD : T_WR;
	// 8192 rows in 64 ms would allow 7812 ns.
	localparam T_REFI = periods(7600);
	// The chip needs 200 us, and then eight refreshes; this many intervals have both.
	localparam [5:0] FIRST_REFRESH = 28, LAST_REFRESH = FIRST_REFRESH + 8;

	localparam [2:0]
		POWER_UP = 0, IDLE = 1, OPEN_TO_WRITE = 2, WRITING = 3, OPEN_TO_READ = 4,
		READING = 5, CLOSE = 6;

	reg [2:0] state = POWER_UP;
	// A command sets as many low bits as it needs periods before the next, less one.
	reg [15:0] pause = 0;
	reg [15:0] until_refresh = 0;
	reg [5:0] intervals = 0;
	reg refresh_due = 0, mode_set = 0;
	reg [READ_LATENCY:0] reads_under_way = 0;

	function [15:0] pause_of(input integer time_periods);
		pause_of = ~(16'hffff << (time_periods - 1));
	endfunction

	wire free = !pause[0];
	wire interval_ends = until_refresh[15];
	wire idle = state == IDLE && free;
	wire refreshes = idle && refresh_due;
	wire sets_mode = idle && !refresh_due && !mode_set && intervals == LAST_REFRESH;
	wire may_open = idle && !refresh_due && mode_set;
	wire opens_to_read = may_open && read_wanted;
	wire opens_to_write = may_open && !read_wanted && write_valid;
	wire writes = write_ready && write_valid;
	wire reads = read_ready && read_valid;
	wire closes = state == CLOSE && free;
	wire last_write = !write_valid || &write_address[8:0] || refresh_due || read_wanted;
	wire last_read = !read_valid || &read_address[8:0];

	assign write_ready = state == WRITING;
	assign read_ready = state == READING;
	assign read_returns = reads_under_way[READ_LATENCY];
	assign read_data = dq_in;

	always @(posedge clk)
		if (reset || interval_ends)
			until_refresh <= T_REFI[15:0] - 16'd2;
		else
			until_refresh <= until_refresh - 1;

	always @(posedge clk)
		if (reset)
			intervals <= 0;
		else if (interval_ends && intervals != LAST_REFRESH)
			intervals <= intervals + 1;

	always @(posedge clk)
		if (reset || state == POWER_UP || refreshes)
			refresh_due <= 0;
		else if (interval_ends)
			refresh_due <= 1;

	always @(posedge clk)
		if (reset)
			mode_set <= 0;
		else if (sets_mode)
			mode_set <= 1;

	// Opening leads to moving a period early, since the state changes a period ahead of
	// the first word.
	always @(posedge clk)
		if (reset)
			state <= POWER_UP;
		else case (state)
		POWER_UP: if (intervals == FIRST_REFRESH) state <= CLOSE;
		IDLE:
			if (opens_to_read)
				state <= OPEN_TO_READ;
			else if (opens_to_write)
				state <= OPEN_TO_WRITE;
		OPEN_TO_WRITE: if (!pause[1]) state <= WRITING;
		OPEN_TO_READ: if (!pause[1]) state <= READING;
		WRITING: if (last_write) state <= CLOSE;
		READING: if (last_read) state <= CLOSE;
		default: if (free) state <= IDLE;
		endcase

	always @(posedge clk)
		if (reset)
			pause <= 0;
		else if (refreshes || sets_mode)
			pause <= pause_of(T_RFC);
		else if (opens_to_read || opens_to_write)
			pause <= pause_of(T_RCD);
		else if (write_ready || read_ready)
			pause <= pause_of(T_CLOSE);
		else if (closes)
			pause <= pause_of(T_RP);
		else
			pause <= pause >> 1;

	always @(posedge clk)
		if (reset)
			command <= NOP;
		else if (refreshes)
			command <= REFRESH;
		else if (sets_mode)
			command <= SET_MODE;
		else if (opens_to_read || opens_to_write)
			command <= ACTIVATE;
		else if (writes)
			command <= WRITE;
		else if (reads)
			command <= READ;
		else if (closes)
			command <= PRECHARGE;
		else
			command <= NOP;

	// A word's address is its bank, its row and its column, from the highest bit down.
	always @(posedge clk)
		case (state)
		IDLE:
			if (!mode_set)
				{bank, address} <= {2'd0, MODE};
			else if (read_wanted)
				{bank, address} <= read_address[23:9];
			else
				{bank, address} <= write_address[23:9];
		WRITING: address <= {4'd0, write_address[8:0]};
		READING: address <= {4'd0, read_address[8:0]};
		default: address <= ALL_BANKS;
		endcase

	always @(posedge clk) begin
		mask <= !mode_set;
		drive <= write_ready;
		dq_out <= write_data;
	end

	always @(posedge clk)
		if (reset)
			reads_under_way <= 0;
		else
			reads_under_way <= {reads_under_way[READ_LATENCY-1:0], reads};
endmodule

`default_nettype wire
