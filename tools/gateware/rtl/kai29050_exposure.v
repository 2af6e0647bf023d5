// SPDX-License-Identifier: GPL-2.0-only
//
// Measures an exposure, and tells when its flush and its end are due. Each is a
// comparison that stays true, so that a moment that is missed is only late.

`default_nettype none

module kai29050_exposure (
	input wire clk,
	input wire reset,

	input wire [39:0] wanted,
	input wire [31:0] lead_ticks,
	input wire [31:0] flush_ticks,
	input wire [7:0] us_ticks,
	input wire [31:0] overlap_ticks,

	input wire sub,
	input wire transfer,
	input wire stalled,

	// The exposure, if the frame sequence is started in this tick
	output reg [39:0] exposed = 0,
	output wire end_due,
	output reg flush_due = 0,
	// The exposure is long enough to have the flush within it.
	output reg holds_flush = 0,
	output wire overlaps,
	// The read-out has come far enough for the next exposure to begin.
	output wire overlap_due,
	// The exposure that has just ended was longer than wanted.
	output reg overexposed = 0
);
	// From the start of a sequence to its first step
	localparam [39:0] START_TICKS = 2;

	reg [31:0] until_overlap = 0;

	wire [39:0] lead = {8'd0, lead_ticks}, flush = {8'd0, flush_ticks};

	assign end_due = exposed >= wanted;
	assign overlaps = overlap_ticks != 0;
	assign overlap_due = overlaps && until_overlap == 0;

	always @(posedge clk)
		if (reset || sub)
			exposed <= lead + START_TICKS;
		else if (!(&exposed))
			exposed <= exposed + 1;

	always @(posedge clk) begin
		flush_due <= {1'b0, exposed} + {1'b0, flush} >= {1'b0, wanted};
		holds_flush <= wanted > lead + flush + {32'd0, us_ticks};
	end

	always @(posedge clk)
		if (reset || transfer)
			until_overlap <= overlap_ticks;
		else if (until_overlap != 0 && !stalled)
			until_overlap <= until_overlap - 1;

	always @(posedge clk)
		overexposed <= !reset && transfer && exposed != wanted;
endmodule

`default_nettype wire
