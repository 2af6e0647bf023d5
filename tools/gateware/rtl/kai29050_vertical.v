// SPDX-License-Identifier: GPL-2.0-only
//
// Plays one sequence of the clock table on the vertical clocks.
//
// A sequence's first step shows two ticks after its start pulse. Busy falls a tick
// before the last step has had its time, so that sequences follow with one tick between.

`default_nettype none

module kai29050_vertical (
	input wire clk,
	// Takes the clocks low.
	input wire reset,

	input wire [3:0] line_steps,
	input wire [3:0] frame_steps,
	// Whether the top half goes to outputs c and d, not down to a and b
	input wire split,
	output reg [4:0] index = 0,
	// Each half's levels have three spare bits.
	/* verilator lint_off UNUSED */
	input wire [31:0] step,
	/* verilator lint_on UNUSED */

	// Park plays only the line sequence's last step, which has the idle levels.
	input wire park,
	input wire play_line,
	input wire play_frame,
	// With play_line: a line is shifted out next, so the last step lasts only hs_ticks.
	input wire before_line,
	input wire [15:0] hs_ticks,

	output reg busy = 0,
	output reg [4:0] bottom = 0,
	output reg [4:0] top = 0
);
	reg [15:0] timer = 0;
	reg hurried = 0, showing_last = 0;

	wire starts = park || play_line || play_frame;
	wire step_ends = busy && timer <= 1;
	wire advances = step_ends && !showing_last;
	wire [3:0] steps = index[4] ? frame_steps : line_steps;
	wire is_last = index[3:0] == steps - 4'd1;
	wire [15:0] ticks = is_last && hurried ? hs_ticks : step[31:16];

	always @(posedge clk)
		if (reset)
			busy <= 0;
		else if (starts)
			busy <= 1;
		else if (step_ends && showing_last)
			busy <= 0;

	always @(posedge clk)
		if (park)
			index <= {1'b0, line_steps - 4'd1};
		else if (starts)
			index <= {play_frame, 4'd0};
		else if (advances)
			index[3:0] <= index[3:0] + 1;

	always @(posedge clk)
		if (starts) begin
			timer <= 0;
			showing_last <= 0;
			hurried <= before_line;
		end else if (advances) begin
			timer <= ticks - {15'd0, is_last};
			showing_last <= is_last;
		end else if (busy) begin
			timer <= timer - 1;
		end

	always @(posedge clk)
		if (reset) begin
			bottom <= 0;
			top <= 0;
		end else if (advances) begin
			bottom <= step[4:0];
			// Swapping V2 and V4 sends the top half down as well.
			top <= split ? step[12:8] : {step[4], step[1], step[2], step[3], step[0]};
		end
endmodule

`default_nettype wire
