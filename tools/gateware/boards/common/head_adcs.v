// SPDX-License-Identifier: GPL-2.0-only
//
// Clocks and reads two dual ADCs with multiplexed outputs, such as the AD9238. Each shows
// channel A while its clock is high, and then channel B.
//
// The clock is read back from its own pad, and sampled beside the data in every slot. The
// last sample before an edge is the settled one, whatever the FPGA's delays and whichever
// pattern the clock has.

`default_nettype none

module head_adcs #(
	parameter BITS = 12
) (
	input wire clk,
	input wire fast_clk,
	input wire mid_tick,
	input wire kill,
	input wire [7:0] clock_pattern,

	inout wire clock_pad,
	input wire [BITS-1:0] first_pads,
	input wire [BITS-1:0] second_pads,

	// The first ADC's A and B, then the second's, in 16 bits each
	output reg [63:0] adc = 0
);
	localparam [15 - BITS:0] PADDING = 0;

	wire clock_out, clock_in, early_clock, late_clock;
	wire [2 * BITS - 1:0] early_data, late_data;

	// The pads' registers are far apart, so their samples are first brought together.
	reg early_high = 0, late_high = 0, was_high = 0, rose = 0;
	reg [2 * BITS - 1:0] early = 0, late = 0;
	// Each holds both ADCs' samples of that channel.
	reg [2 * BITS - 1:0] a = 0, a_before = 0, b = 0;
	// Both channels of one conversion; the same as a tick begins; and that, held for clk
	reg [4 * BITS - 1:0] conversion = 0, taken = 0, held = 0;
	reg [1:0] after_mid_tick = 0;

	head_pattern_pads clock (
		.fast_clk(fast_clk), .mid_tick(mid_tick), .kill(kill), .patterns(clock_pattern),
		.pads(clock_out)
	);

	board_loopback loopback (.out(clock_out), .pad(clock_pad), .in(clock_in));

	// A pad's cell may have only one reset for both directions.
	board_ddr_in clock_samples (
		.clk(fast_clk), .reset(kill), .pad(clock_in), .early(early_clock), .late(late_clock)
	);

	board_ddr_in data_samples [2 * BITS - 1:0] (
		.clk(fast_clk), .reset(1'b0), .pad({second_pads, first_pads}),
		.early(early_data), .late(late_data)
	);

	always @(posedge fast_clk) begin
		{early_high, early} <= {early_clock, early_data};
		{late_high, late} <= {late_clock, late_data};
	end

	always @(posedge fast_clk)
		if (late_high)
			a <= late;
		else if (early_high)
			a <= early;

	always @(posedge fast_clk)
		if (!late_high)
			b <= late;
		else if (!early_high)
			b <= early;

	always @(posedge fast_clk) begin
		was_high <= late_high;
		rose <= late_high && !was_high;
		a_before <= a;
	end

	// By the time that the rise is known, a already has the next conversion's first sample.
	always @(posedge fast_clk)
		if (rose)
			conversion <= {b[BITS +: BITS], a_before[BITS +: BITS], b[0 +: BITS],
				       a_before[0 +: BITS]};

	always @(posedge fast_clk)
		after_mid_tick <= {after_mid_tick[0], mid_tick};

	// With the default pattern, a tick begins about half-way between two conversions. So the
	// pads' delays cannot move a conversion into another tick.
	always @(posedge fast_clk)
		if (after_mid_tick[1])
			taken <= conversion;

	always @(posedge fast_clk)
		if (mid_tick)
			held <= taken;

	always @(posedge clk)
		adc <= {PADDING, held[3 * BITS +: BITS], PADDING, held[2 * BITS +: BITS],
			PADDING, held[BITS +: BITS], PADDING, held[0 +: BITS]};
endmodule

`default_nettype wire
