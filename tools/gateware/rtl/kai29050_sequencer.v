// SPDX-License-Identifier: GPL-2.0-only
//
// Takes a KAI-29050 through its frames. Whenever the last action is over, it chooses
// the next one, and the stage that follows.
//
// A frame is a shutter pulse, the exposure, the transfer, and then the read-out:
// CLEAR, SKIP, the image's lines, GAP and the overscan's lines. The vertical register
// is emptied before the pulse, or at the end of an exposure that has time for it.
// With overlap, the next frame's pulse comes between two rows of the read-out, which
// then ends with TAIL.

`default_nettype none
`include "opto_defines.vh"

module kai29050_sequencer (
	input wire clk,
	input wire reset,
	input wire run,

	input wire [1:0] mode,
	input wire [4:0] binning,
	// The counts of rows and lines; all_rows has the dummy row too.
	input wire [12:0] all_rows,
	input wire [12:0] skip_rows,
	input wire [12:0] image_lines,
	input wire [12:0] between_rows,
	input wire [12:0] gap_rows,
	input wire [12:0] overscan_lines,
	input wire [12:0] tail_rows,

	// See kai29050_exposure.v.
	input wire end_due,
	input wire flush_due,
	input wire holds_flush,
	input wire overlaps,
	input wire overlap_due,

	// See opto_capture.v.
	input wire caught_up,
	input wire ready,
	input wire room,
	output wire start,
	output wire finish,
	output wire stalled,

	// A trigger would start an exposure now.
	output wire armed,
	input wire triggered,

	// An action is under way. Each of the outputs below starts one.
	input wire acting,
	output wire park,
	output wire rest,
	output wire shutter,
	output wire move_gate,
	output wire move_row,
	output wire before_line,
	output wire transfer,
	output wire clear_line,
	output wire read_line,

	output reg fdg = 0,
	// The vertical clocks are driven, and the horizontal ones.
	output wire busy,
	output wire on
);
	localparam [3:0]
		OFF = 0, WAKE = 1, WAIT = 2, EXPOSE = 3, FLUSH = 4, CLEAR = 5, SKIP = 6, LINE = 7,
		BIN = 8, BETWEEN = 9, GAP = 10, TAIL = 11, DONE = 12, STOP = 13;
	localparam [3:0]
		NOTHING = 0, PARK = 1, REST = 2, SHUTTER = 3, MOVE_GATE = 4, MOVE_ROW = 5,
		TRANSFER = 6, CLEAR_LINE = 7, READ_LINE = 8;

	reg [3:0] stage = OFF, next, action;
	// The rows that this stage has still to move; the lines left of image or overscan
	reg [12:0] rows = 0, lines = 0;
	reg in_overscan = 0;
	// The shutter has been pulsed for the next transfer; that frame's header has been sent.
	reg exposing = 0, announced = 0;
	// The vertical register is to be flushed as the exposure ends.
	reg flush_pending = 0;

	wire single = mode == `KAI29050_TRIGGER_SINGLE;
	wire external = mode == `KAI29050_TRIGGER_EXTERNAL;
	wire could_begin = stage == WAIT && run && caught_up && (rows == 0 || holds_flush);
	wire begins = could_begin && (triggered || !external);
	wire between_rows_of_frame = stage >= SKIP && stage <= TAIL && stage != BIN;
	wire dumps_after_line = !in_overscan && lines != 1 && between_rows != 0;
	wire may_end = announced || ready;
	wire [12:0] rows_to_bin = in_overscan ? 13'd0 : {8'd0, binning - 5'd1};

	// A stage that dumps rows opens the gate, moves them, and closes the gate.
	wire dumped = rows == 0 && !fdg;
	wire [3:0] dump_action = rows != 0 && fdg ? MOVE_ROW : MOVE_GATE;

	assign park = action == PARK;
	assign rest = action == REST;
	assign shutter = action == SHUTTER;
	assign move_gate = action == MOVE_GATE;
	assign move_row = action == MOVE_ROW;
	assign transfer = action == TRANSFER;
	assign clear_line = action == CLEAR_LINE;
	assign read_line = action == READ_LINE;
	assign before_line = stage == LINE ? rows_to_bin == 0 : stage == BIN && rows == 1;

	assign start = (shutter && stage == WAIT) || (transfer && !announced);
	assign finish = stage == LINE && (next == TAIL || next == WAIT || next == DONE);
	assign stalled = stage == LINE && !acting && lines != 0 && !room && !shutter;
	assign armed = could_begin && external;
	assign busy = stage != OFF;
	assign on = busy && stage != STOP;

	always @* begin
		action = NOTHING;
		next = stage;

		if (acting || reset) begin
			action = NOTHING;
		end else if (on && !run) begin
			action = REST;
			next = STOP;
		end else if (between_rows_of_frame && overlap_due && !exposing) begin
			action = SHUTTER;
		end else case (stage)
		OFF:
			if (run) begin
				action = PARK;
				next = WAKE;
			end
		WAKE: begin
			action = REST;
			next = WAIT;
		end
		WAIT:
			if (!begins) begin
				action = fdg ? MOVE_ROW : MOVE_GATE;
			end else if (fdg) begin
				action = MOVE_GATE;
			end else if (ready) begin
				action = SHUTTER;
				next = EXPOSE;
			end
		EXPOSE:
			if (may_end && flush_pending && flush_due) begin
				next = FLUSH;
			end else if (may_end && end_due) begin
				action = TRANSFER;
				next = CLEAR;
			end
		CLEAR: begin
			action = CLEAR_LINE;
			next = SKIP;
		end
		FLUSH, SKIP, BETWEEN, GAP, TAIL:
			if (!dumped)
				action = dump_action;
			else if (stage == FLUSH || stage == TAIL)
				next = exposing ? EXPOSE : WAIT;
			else
				next = LINE;
		LINE:
			if (lines != 0) begin
				if (room) begin
					action = MOVE_ROW;
					next = BIN;
				end
			end else if (!in_overscan) begin
				next = GAP;
			end else if (overlaps) begin
				next = TAIL;
			end else begin
				next = single ? DONE : WAIT;
			end
		BIN:
			if (rows != 0) begin
				action = MOVE_ROW;
			end else begin
				action = READ_LINE;
				next = dumps_after_line ? BETWEEN : LINE;
			end
		DONE: ;
		default: next = OFF;
		endcase
	end

	always @(posedge clk)
		if (reset)
			stage <= OFF;
		else
			stage <= next;

	always @(posedge clk)
		if (next != stage)
			case (next)
			WAKE, FLUSH: rows <= all_rows;
			SKIP: rows <= skip_rows;
			BIN: rows <= rows_to_bin;
			BETWEEN: rows <= between_rows;
			GAP: rows <= gap_rows;
			default: if (finish) rows <= tail_rows;
			endcase
		else if (move_row && rows != 0)
			rows <= rows - 1;

	always @(posedge clk)
		if (stage == CLEAR) begin
			lines <= image_lines;
			in_overscan <= 0;
		end else if (stage == GAP) begin
			lines <= overscan_lines;
			in_overscan <= 1;
		end else if (read_line) begin
			lines <= lines - 1;
		end

	always @(posedge clk)
		if (reset || !busy)
			fdg <= 0;
		else if (move_gate)
			fdg <= !fdg;

	always @(posedge clk)
		if (!busy || transfer) begin
			exposing <= 0;
			announced <= 0;
		end else if (shutter) begin
			exposing <= 1;
			announced <= stage == WAIT;
		end

	// An overlapped exposure gets its flush if there is still time after the read-out.
	always @(posedge clk)
		if (!busy || stage == FLUSH || transfer)
			flush_pending <= 0;
		else if (stage == WAIT)
			flush_pending <= holds_flush;
		else if (stage == EXPOSE && !announced && ready && !flush_due)
			flush_pending <= 1;
endmodule

`default_nettype wire
