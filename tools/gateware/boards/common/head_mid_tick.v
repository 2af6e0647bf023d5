// SPDX-License-Identifier: GPL-2.0-only
//
// Finds the middle of each tick for the logic on fast_clk, which has four times the rate of
// clk and shares its edges. What crosses between the two clocks there has half a tick.

`default_nettype none

module head_mid_tick (
	input wire clk,
	input wire fast_clk,
	// High for the edge of fast_clk that lies half-way between two of clk
	output wire mid_tick
);
	reg toggle = 0, toggle_seen = 0;
	reg [1:0] toggle_history = 0;
	reg [3:0] delay = 0;

	assign mid_tick = delay[3];

	always @(posedge clk)
		toggle <= !toggle;

	// The falling edge is as far as can be from clk's, so that no skew matters.
	always @(negedge fast_clk)
		toggle_seen <= toggle;

	// The change is known too late for its own tick, so it serves the next one.
	always @(posedge fast_clk) begin
		toggle_history <= {toggle_history[0], toggle_seen};
		delay <= {delay[2:0], ^toggle_history};
	end
endmodule

`default_nettype wire
