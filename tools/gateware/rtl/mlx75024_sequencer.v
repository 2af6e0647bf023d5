// SPDX-License-Identifier: GPL-2.0-only
//
// Takes an MLX75024 through power-up, the four phases of each frame, and power-down.
// A phase is a latch pulse, three steps of reset, an integration and a read-out.

`default_nettype none
`include "opto_defines.vh"

module mlx75024_sequencer (
	input wire clk,
	input wire reset,
	input wire run,

	input wire [7:0] us_ticks,
	input wire [23:0] integration,
	// The least times from frame to frame, and from phase to phase
	input wire [31:0] frame_ticks,
	input wire [31:0] phase_ticks,
	input wire [15:0] read_latches,

	// A frame is due, and starts once go is high.
	output wire frame_due,
	input wire go,
	output wire start,
	output reg finish = 0,
	output reg [1:0] phase = 0,
	output wire busy,

	// See mlx75024_scan.v.
	output wire show_latches,
	output reg [15:0] latches,
	output wire initialise,
	output wire read,
	input wire scan_done,

	output wire flush,
	output wire modulate,
	output wire latch_enable,
	output wire pixelflush,
	output wire core_reset,
	output wire shutter,
	// High from a frame's start until its last integration has ended
	output reg sync = 0
);
	// Within a latch pulse and within a phase, the states are numbered in their order.
	localparam [4:0]
		OFF = 0, POWER_UP = 1, LATCH_SETUP = 2, LATCH_PULSE = 3, LATCH_HOLD = 4,
		INITIALISE = 5, WAIT = 6, OPEN = 7, SUBSTRATE_FLUSH = 8, DELTA_1 = 9,
		PIXEL_FLUSH = 10, RESET = 11, DELTA_2 = 12, INTEGRATE = 13, CLOSE = 14,
		DELTA_3 = 15, READ = 16, QUIET = 17;
	// 100 ns at the fastest clock
	localparam [23:0] BRIEF = 4;

	reg [4:0] state = OFF, after_latch = OFF, next;
	reg [23:0] timer = 0;
	// Until the next frame and the next phase may start
	reg [31:0] frame_timer = 0, phase_timer = 0;

	wire [23:0] us = {16'd0, us_ticks};
	wire expired = timer <= 1;
	wire in_latch = state >= LATCH_SETUP && state <= LATCH_HOLD;
	// A latch pulse is always finished, since the sensor takes whatever its end shows.
	wire stopping = !run && state != OFF && state != QUIET && !in_latch;
	wire cooled = state == WAIT && run && phase_timer <= 1;
	wire phase_starts = start || (cooled && phase != 0);
	wire phase_ends = state == READ && scan_done;

	assign frame_due = cooled && phase == 0 && frame_timer <= 1;
	assign start = frame_due && go;
	assign busy = state != OFF;
	assign show_latches = next == LATCH_SETUP && state != LATCH_SETUP;
	assign initialise = next == INITIALISE && state != INITIALISE;
	assign read = next == READ && state != READ;

	assign flush = state == SUBSTRATE_FLUSH;
	assign modulate = state == INTEGRATE;
	assign latch_enable = state == LATCH_PULSE;
	assign pixelflush = busy && state != PIXEL_FLUSH;
	assign core_reset = state == PIXEL_FLUSH || state == RESET;
	assign shutter = state >= OPEN && state <= CLOSE;

	always @* begin
		next = state;
		if (stopping)
			next = state == POWER_UP ? OFF : QUIET;
		else case (state)
		OFF: if (run) next = POWER_UP;
		POWER_UP, QUIET: if (expired) next = LATCH_SETUP;
		LATCH_HOLD: if (expired) next = after_latch;
		INITIALISE, READ: if (scan_done) next = WAIT;
		WAIT: if (phase_starts) next = LATCH_SETUP;
		LATCH_SETUP, LATCH_PULSE, OPEN, SUBSTRATE_FLUSH, DELTA_1, PIXEL_FLUSH, RESET,
		DELTA_2, INTEGRATE, CLOSE, DELTA_3: if (expired) next = state + 1;
		default: next = OFF;
		endcase
	end

	always @*
		case (state)
		POWER_UP: latches = `MLX75024_LATCH_INIT;
		QUIET: latches = `MLX75024_LATCH_POWER_DOWN;
		default: latches = read_latches;
		endcase

	always @(posedge clk)
		if (reset)
			state <= OFF;
		else
			state <= next;

	always @(posedge clk)
		case (state)
		POWER_UP: after_latch <= INITIALISE;
		WAIT: after_latch <= OPEN;
		QUIET: after_latch <= OFF;
		default: ;
		endcase

	always @(posedge clk)
		if (next == state)
			timer <= timer - {23'd0, !expired};
		else case (next)
		POWER_UP: timer <= 5000 * us;
		// DELTA_1 and CLOSE follow DMIX, which leaves the modulator a tick late.
		DELTA_1, CLOSE: timer <= BRIEF + 1;
		PIXEL_FLUSH, RESET: timer <= 5 * us;
		INTEGRATE: timer <= integration;
		DELTA_3: timer <= us;
		QUIET: timer <= 2 * us;
		default: timer <= BRIEF;
		endcase

	always @(posedge clk)
		if (!busy)
			frame_timer <= 0;
		else if (start)
			frame_timer <= frame_ticks;
		else if (frame_timer != 0)
			frame_timer <= frame_timer - 1;

	// The phase timer runs on after a stop, so that a new start waits for the light to cool.
	always @(posedge clk)
		if (reset)
			phase_timer <= 0;
		else if (phase_starts)
			phase_timer <= phase_ticks;
		else if (phase_timer != 0)
			phase_timer <= phase_timer - 1;

	always @(posedge clk)
		if (!busy)
			phase <= 0;
		else if (phase_ends)
			phase <= phase + 1;

	always @(posedge clk)
		finish <= !reset && phase_ends && phase == 3;

	always @(posedge clk)
		if (!run || (state == DELTA_3 && phase == 3))
			sync <= 0;
		else if (start)
			sync <= 1;
endmodule

`default_nettype wire
