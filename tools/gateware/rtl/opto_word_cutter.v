// SPDX-License-Identifier: GPL-2.0-only
//
// Cuts a core's stream into 16-bit samples, one in each period.

`default_nettype none

module opto_word_cutter (
	input wire clk,
	input wire reset,

	input wire [63:0] tdata,
	input wire tvalid,
	output wire tready,

	output reg valid = 0,
	input wire ready,
	output wire [15:0] sample
);
	// A word passes through these in turn. The first two have no enable, so that nothing
	// holds them away from the core's block RAM, whose output is slow.
	reg [63:0] first = 0, second = 0, waiting = 0, current = 0;
	reg in_first = 0, in_second = 0, is_waiting = 0;
	// A word is in one of the first three. It needs as long to pass as its samples to leave.
	reg busy = 0;
	reg [1:0] lane = 0;

	wire needs_word = !valid || (ready && &lane);

	assign tready = !busy;
	assign sample = current[16 * lane +: 16];

	always @(posedge clk) begin
		first <= tdata;
		second <= first;
	end

	always @(posedge clk) begin
		in_first <= !reset && tvalid && tready;
		in_second <= !reset && in_first;
	end

	always @(posedge clk)
		if (in_second)
			waiting <= second;

	always @(posedge clk)
		if (reset)
			is_waiting <= 0;
		else if (in_second)
			is_waiting <= 1;
		else if (needs_word)
			is_waiting <= 0;

	always @(posedge clk)
		if (reset || (is_waiting && needs_word))
			busy <= 0;
		else if (tvalid && tready)
			busy <= 1;

	always @(posedge clk)
		if (needs_word)
			current <= waiting;

	always @(posedge clk)
		if (reset)
			valid <= 0;
		else if (needs_word)
			valid <= is_waiting;

	always @(posedge clk)
		if (reset)
			lane <= 0;
		else if (valid && ready)
			lane <= lane + 1;
endmodule

`default_nettype wire
