// SPDX-License-Identifier: GPL-2.0-only
//
// Tells when the host has been silent for too long while its core runs.

`default_nettype none

module opto_watchdog #(
	// The longest silence, in periods of clk
	parameter PERIODS = 50000000
) (
	input wire clk,
	input wire running,
	input wire heard,
	// Expired stays high until running has fallen.
	output wire expired
);
	localparam BITS = $clog2(PERIODS + 1);
	localparam [BITS:0] FULL = PERIODS[BITS:0];

	// The highest bit rises as the count passes 0.
	reg [BITS:0] left = FULL;

	assign expired = left[BITS];

	always @(posedge clk)
		if (!running || (heard && !expired))
			left <= FULL;
		else if (!expired)
			left <= left - 1'b1;
endmodule

`default_nettype wire
