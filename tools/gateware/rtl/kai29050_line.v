// SPDX-License-Identifier: GPL-2.0-only
//
// Counts one line's horizontal clocks, and tells which pixels are stored and what
// the front end must do meanwhile.

`default_nettype none
`include "opto_defines.vh"

module kai29050_line (
	input wire clk,
	// Cuts a line short.
	input wire reset,

	// Whether the right halves go to b and d, not on to a and c
	input wire split,
	// Stored from each output; and not stored, before the window and after it
	input wire [12:0] pixels,
	input wire [12:0] before_window,
	input wire [12:0] after_window,

	// A new frame begins. Clear empties the register, and read also stores the line.
	input wire new_frame,
	input wire clear,
	input wire read,

	output reg shifting = 0,
	output wire sample,
	output wire clamp,
	output wire blank,
	output wire line_sync,
	output wire frame_sync
);
	// Positions count from the line's first clock.
	localparam [13:0] FIRST_PIXEL = `KAI29050_DUMMY_PIXELS;
	localparam [13:0] KEPT_END = FIRST_PIXEL + `KAI29050_KEPT_PIXELS;
	// The dark columns next to the edge and next to the light are no black reference.
	localparam [13:0] CLAMP_START = FIRST_PIXEL + 1;
	localparam [13:0] CLAMP_END = FIRST_PIXEL + `KAI29050_DARK - 1;
	localparam [13:0] HALF_END = FIRST_PIXEL + `KAI29050_WIDTH / 2;
	localparam [13:0] WHOLE_END = FIRST_PIXEL + `KAI29050_WIDTH;

	reg [13:0] position = 0;
	reg [13:0] window_start = 0, window_end = 0, pixels_end = 0, last_position = 0;
	reg storing = 0, first_line = 0;

	wire [13:0] array_end = split ? HALF_END : WHOLE_END;
	wire ends = shifting && position >= last_position;
	wire reading = shifting && storing;
	wire in_pixels = position >= FIRST_PIXEL && position < pixels_end;
	wire skipped = (position >= KEPT_END && position < window_start) ||
		       (position >= window_end && position < array_end);

	assign sample = reading && in_pixels && !skipped;
	assign clamp = reading && position >= CLAMP_START && position < CLAMP_END;
	assign blank = !reading;
	assign line_sync = reading && position < FIRST_PIXEL;
	assign frame_sync = line_sync && first_line;

	// The line's boundaries follow the settings between lines, so they need no reset.
	always @(posedge clk)
		if (!shifting) begin
			window_start <= KEPT_END + {1'b0, before_window};
			window_end <= array_end - {1'b0, after_window};
			pixels_end <= FIRST_PIXEL + {1'b0, pixels + before_window + after_window};
			// One output also has to clock through the far end's dummy pixels.
			last_position <= pixels_end - 1 + (split ? 14'd0 : FIRST_PIXEL);
		end

	always @(posedge clk)
		if (reset || ends)
			shifting <= 0;
		else if (clear || read)
			shifting <= 1;

	always @(posedge clk)
		if (!shifting) begin
			position <= 0;
			storing <= read;
		end else begin
			position <= position + 1;
		end

	always @(posedge clk)
		if (reset || new_frame)
			first_line <= 1;
		else if (ends && storing)
			first_line <= 0;
endmodule

`default_nettype wire
