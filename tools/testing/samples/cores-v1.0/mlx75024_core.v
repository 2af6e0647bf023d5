// SPDX-License-Identifier: GPL-2.0-only
//
// Drives an MLX75024 and streams its frames. Documentation/gateware.rst
// describes the ports.

`include "opto_defines.vh"

module mlx75024_core #(
	// The illumination's hard limits; see mlx75024_light_guard.v.
	parameter DUTY_PERCENT = 50,
	parameter BURST_TICKS = 210000
) (
	`include "opto_bus_ports.vh"

	input wire clk,
	output reg [7:0] row = 0,
	output reg [7:0] column = 0,
	output reg latch_enable = 0,
	output reg pixelflush = 0,
	output reg core_reset = 0,
	output reg shutter = 0,
	output reg cs = 0,
	output wire [7:0] dmix0,
	output wire [7:0] dmix1,
	output wire [7:0] light,
	// OUT0 in the lowest 16 bits
	input wire [63:0] adc
);
	localparam [4:0]
		OFF = 0, POWER_UP = 1, LATCH_SETUP = 2, LATCH_PULSE = 3, LATCH_HOLD = 4,
		INITIALISE = 5, WAIT = 6, OPEN = 7, SUBSTRATE_FLUSH = 8, DELTA_1 = 9,
		PIXEL_FLUSH = 10, RESET = 11, DELTA_2 = 12, INTEGRATE = 13, CLOSE = 14,
		DELTA_3 = 15, READ = 16, QUIET = 17;
	// 100 ns at the fastest clock
	localparam [23:0] BRIEF = 4;
	localparam [7:0] LAST_ADDRESS = `MLX75024_ADDRESSES - 1, MIN_PASS = `MLX75024_MIN_PASS;

	// Most settings only go into the header, and this core has no table.
	/* verilator lint_off UNUSED */
	wire [32 * `OPTO_NUM_SETTINGS - 1:0] settings;
	wire [31:0] no_table;
	/* verilator lint_on UNUSED */
	wire run, ready, odd, room, shine;
	wire [7:0] light_pattern;

	wire [23:0] us = {16'd0, settings[32 * `OPTO_SET_US_TICKS +: 8]};
	wire [23:0] integration = odd ? settings[32 * (`MLX75024_SET_INTEGRATION + 1) +: 24] :
					settings[32 * `MLX75024_SET_INTEGRATION +: 24];
	wire [3:0] divider = odd ? settings[32 * (`MLX75024_SET_DIVIDER + 1) +: 4] :
				   settings[32 * `MLX75024_SET_DIVIDER +: 4];
	wire [31:0] frame_ticks = settings[32 * `MLX75024_SET_FRAME_TICKS +: 32];
	wire [31:0] phase_ticks = settings[32 * `MLX75024_SET_PHASE_TICKS +: 32];
	wire [15:0] latches = settings[32 * `MLX75024_SET_LATCHES +: 16];
	wire [7:0] first_row = settings[32 * `MLX75024_SET_FIRST_ROW +: 8];
	wire [7:0] rows = settings[32 * `MLX75024_SET_ROWS +: 8];
	wire [7:0] first_address = settings[32 * `MLX75024_SET_FIRST_ADDRESS +: 8];
	wire [7:0] addresses = settings[32 * `MLX75024_SET_ADDRESSES +: 8];
	wire flip = (latches & `MLX75024_LATCH_REVERSE_ROW) != 0;
	wire mirror = (latches & `MLX75024_LATCH_REVERSE_COLUMN) != 0;

	reg [4:0] state = OFF, after_latch = OFF;
	reg [23:0] timer = 0;
	// Until the next frame and the next phase may start
	reg [31:0] frame_timer = 0, phase_timer = 0;
	reg [1:0] phase = 0;
	reg [7:0] rows_left = 0, samples_left = 0;
	reg storing = 0, stalled = 0, finish = 0, modulating = 0;

	wire expired = timer <= 1;
	wire due = state == WAIT && run && phase_timer <= 1;
	wire start = due && phase == 0 && ready && frame_timer <= 1;
	wire in_latch = state >= LATCH_SETUP && state <= LATCH_HOLD;

	task enter(input [4:0] next, input [23:0] ticks);
		begin
			state <= next;
			timer <= ticks;
		end
	endtask

	task latch(input [15:0] value, input [4:0] next);
		begin
			{column, row} <= value;
			after_latch <= next;
			enter(LATCH_SETUP, BRIEF);
		end
	endtask

	// One sweep of the columns, which the gain stage needs even when it is not stored
	task pass(input store);
		begin
			column <= mirror ? first_address + addresses - 8'd1 : first_address;
			storing <= store;
			samples_left <= store ? addresses : 8'd0;
			timer <= {16'd0, store && addresses > MIN_PASS ? addresses : MIN_PASS};
		end
	endtask

	always @(posedge clk) begin
		timer <= timer - 1;
		finish <= 0;
		if (frame_timer != 0)
			frame_timer <= frame_timer - 1;
		if (phase_timer != 0)
			phase_timer <= phase_timer - 1;
		if (samples_left != 0)
			samples_left <= samples_left - 1;

		if (state == INITIALISE || state == READ) begin
			if (mirror && state == READ)
				column <= column == 0 ? LAST_ADDRESS : column - 1;
			else
				column <= column == LAST_ADDRESS ? 0 : column + 1;
		end

		if (!run && state != OFF && state != QUIET && !in_latch) begin
			{shutter, core_reset, cs, modulating, stalled, samples_left} <= 0;
			pixelflush <= state != POWER_UP;
			enter(state == POWER_UP ? OFF : QUIET, 2 * us);
		end else if (state == OFF) begin
			{column, row, phase, frame_timer} <= 0;
			pixelflush <= run;
			if (run)
				enter(POWER_UP, 5000 * us);
		end else if (state == WAIT) begin
			if (start)
				frame_timer <= frame_ticks;
			if (start || (due && phase != 0)) begin
				phase_timer <= phase_ticks;
				latch(latches, OPEN);
			end
		end else if (expired) case (state)
		POWER_UP: latch(`MLX75024_LATCH_INIT, INITIALISE);
		LATCH_SETUP: begin
			latch_enable <= 1;
			enter(LATCH_PULSE, BRIEF);
		end
		LATCH_PULSE: begin
			latch_enable <= 0;
			enter(LATCH_HOLD, BRIEF);
		end
		LATCH_HOLD: begin
			shutter <= after_latch == OPEN;
			cs <= after_latch == INITIALISE;
			enter(after_latch, after_latch == OPEN ? BRIEF : {16'd0, MIN_PASS});
		end
		INITIALISE: begin
			cs <= row != 255;
			if (row != 255)
				row <= row + 1;
			enter(row == 255 ? WAIT : INITIALISE, {16'd0, MIN_PASS});
		end
		OPEN: enter(SUBSTRATE_FLUSH, BRIEF);
		// One more, since DMIX leaves the modulator a clock later.
		SUBSTRATE_FLUSH: enter(DELTA_1, BRIEF + 1);
		DELTA_1: begin
			{pixelflush, core_reset} <= 2'b01;
			enter(PIXEL_FLUSH, 5 * us);
		end
		PIXEL_FLUSH: begin
			pixelflush <= 1;
			enter(RESET, 5 * us);
		end
		RESET: begin
			core_reset <= 0;
			enter(DELTA_2, BRIEF);
		end
		DELTA_2: begin
			modulating <= 1;
			enter(INTEGRATE, integration);
		end
		INTEGRATE: begin
			modulating <= 0;
			enter(CLOSE, BRIEF + 1);
		end
		CLOSE: begin
			shutter <= 0;
			enter(DELTA_3, us);
		end
		DELTA_3: begin
			state <= READ;
			cs <= 1;
			row <= flip ? first_row + rows - 8'd1 : first_row;
			rows_left <= rows;
			pass(0);
		end
		READ: if (storing && rows_left <= 1) begin
			state <= WAIT;
			cs <= 0;
			phase <= phase + 1;
			finish <= phase == 3;
		end else begin
			if (storing) begin
				row <= flip ? row - 1 : row + 1;
				rows_left <= rows_left - 1;
			end
			stalled <= !room;
			pass(room);
		end
		default: latch(`MLX75024_LATCH_POWER_DOWN, OFF);
		endcase
	end

	mlx75024_light_guard #(.DUTY_PERCENT(DUTY_PERCENT), .BURST_TICKS(BURST_TICKS)) guard (
		.clk(clk), .wanted(modulating), .allowed(shine)
	);

	mlx75024_modulator modulator (
		.clk(clk), .divider(divider), .phase(phase), .flush(state == SUBSTRATE_FLUSH),
		.modulate(modulating), .shine(shine), .dmix0(dmix0), .dmix1(dmix1),
		.light(light_pattern)
	);

	// Past every register, so that a reset puts it out even with clk stopped
	assign light = aresetn ? light_pattern : 8'd0;

	opto_capture #(.SENSOR(`OPTO_SENSOR_MLX75024), .LIMIT(DUTY_PERCENT)) capture (
		`include "opto_bus_connect.vh"
		.clk(clk), .run(run), .busy(state != OFF), .settings(settings),
		.table_index(5'd0), .table_word(no_table), .ready(ready), .start(start), .odd(odd),
		.line_words({8'd0, addresses}), .room(room), .stalled(stalled),
		.light_cut(modulating && !shine), .sample(samples_left != 0), .finish(finish),
		.samples(adc), .lanes_log2(2'd2)
	);
endmodule
