// SPDX-License-Identifier: GPL-2.0-only
//
// The sensor's clock and the serializers', from FCLK1 at 40 MHz through one MMCM.

`default_nettype none

module zynq_clocks (
	input wire aclk,
	input wire fclk1,
	output wire clk,
	// Four times clk, and in phase with it
	output wire fast_clk,
	output wire clock_lost
);
	// An MMCM locks within 100 us. This many bits count over 1 ms of any aclk up to 250 MHz.
	localparam PATIENCE_BITS = 18;

	reg [PATIENCE_BITS-1:0] unlocked_for = 0;
	reg restart = 0;
	wire feedback, raw_clk, raw_fast_clk, locked, locked_seen;

	assign clock_lost = !locked;

	opto_sync lock_sync (.clk(aclk), .in(locked), .out(locked_seen));

	// Linux stops FCLK1 while no driver holds it, and an MMCM needs a reset after that.
	always @(posedge aclk)
		if (locked_seen)
			unlocked_for <= 0;
		else
			unlocked_for <= unlocked_for + 1'b1;

	always @(posedge aclk)
		restart <= &unlocked_for[PATIENCE_BITS-1:3];

	MMCME2_BASE #(
		.CLKIN1_PERIOD(25.0), .DIVCLK_DIVIDE(1), .CLKFBOUT_MULT_F(20.0),
		.CLKOUT0_DIVIDE_F(20.0), .CLKOUT1_DIVIDE(5)
	) mmcm (
		.CLKIN1(fclk1), .CLKFBIN(feedback), .CLKFBOUT(feedback), .CLKOUT0(raw_clk),
		.CLKOUT1(raw_fast_clk), .LOCKED(locked), .RST(restart), .PWRDWN(1'b0)
	);

	BUFG clk_buffer (.I(raw_clk), .O(clk));
	BUFG fast_clk_buffer (.I(raw_fast_clk), .O(fast_clk));
endmodule

`default_nettype wire
