// SPDX-License-Identifier: GPL-2.0-only
//
// The settings in force. They are copied from the registers at the start, and
// between two frames after the CPU has held them, so that no frame mixes two sets.

`default_nettype none
`include "opto_defines.vh"

module opto_settings (
	input wire clk,
	// While run is low, the module is in reset.
	input wire run,
	input wire hold,
	// The CPU may write.
	output reg held = 0,
	input wire between_frames,

	output reg [4:0] index = 0,
	input wire [31:0] setting,

	output wire [32 * `OPTO_NUM_SETTINGS - 1:0] settings,
	// There has been a whole set since the start.
	output reg loaded = 0,
	// No copy is under way or about to begin.
	output wire steady
);
	reg [31:0] active [0:`OPTO_NUM_SETTINGS - 1];
	reg stale = 1, loading = 0;

	wire due = stale && !hold;
	wire last = {27'd0, index} == `OPTO_NUM_SETTINGS - 1;

	assign steady = loaded && !loading && !due;

	genvar i;
	generate
		for (i = 0; i < `OPTO_NUM_SETTINGS; i = i + 1) begin : flatten
			assign settings[32 * i +: 32] = active[i];
		end
	endgenerate

	always @(posedge clk)
		held <= hold && !loading;

	always @(posedge clk)
		if (!run || held)
			stale <= 1;
		else if (loading)
			stale <= 0;

	always @(posedge clk)
		if (!run || last)
			loading <= 0;
		else if (due && between_frames)
			loading <= 1;

	always @(posedge clk)
		if (!loading)
			index <= 0;
		else
			index <= index + 1;

	always @(posedge clk)
		if (loading)
			active[index] <= setting;

	always @(posedge clk)
		if (!run)
			loaded <= 0;
		else if (loading && last)
			loaded <= 1;
endmodule

`default_nettype wire
