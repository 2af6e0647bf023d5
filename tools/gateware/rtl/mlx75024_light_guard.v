// SPDX-License-Identifier: GPL-2.0-only
//
// Drives the illumination, and limits it whatever its inputs do: over any stretch
// of time it pulses for at most DUTY_PERCENT of that time, plus one burst.

`default_nettype none
`include "opto_defines.vh"

module mlx75024_light_guard #(
	parameter DUTY_PERCENT = `MLX75024_DEFAULT_DUTY_PERCENT,
	// The longest burst, at a clock of CLOCK_HZ
	parameter BURST_TICKS = 210000,
	parameter CLOCK_HZ = 40000000
) (
	input wire clk,
	input wire kill,
	// What the driver says of clk, in units of 4096 Hz. A clock slower than CLOCK_HZ
	// shortens the burst to the same time in fewer ticks; nothing lengthens it.
	input wire [19:0] clock_4096_hz,
	input wire wanted,
	input wire [7:0] pattern,
	output reg [7:0] light = 0,
	// The light was wanted and refused. It then stays off until it is no longer wanted.
	output reg cut = 0
);
	// A lit tick adds COST to the debt, and a dark one pays DUTY_PERCENT of it back.
	localparam [31:0] COST = 100 - DUTY_PERCENT;
	localparam [31:0] MOST_DEBT = COST * BURST_TICKS;
	localparam [31:0] FASTEST = CLOCK_HZ / 4096, SLOWEST = `OPTO_MIN_CLOCK_HZ / 4096;
	localparam [31:0] DEBT_PER_4096_HZ = MOST_DEBT / FASTEST;

	// The debt has no reset, so that resetting the core wins no light.
	reg [31:0] debt = 0;
	reg [31:0] limit = 0;

	wire [31:0] told = {12'd0, clock_4096_hz};
	wire allowed = wanted && !cut && debt + COST <= limit;

	always @(posedge clk)
		if (told >= FASTEST)
			limit <= MOST_DEBT;
		else if (told >= SLOWEST)
			limit <= DEBT_PER_4096_HZ * told[15:0];
		else
			limit <= DEBT_PER_4096_HZ * SLOWEST;

	always @(posedge clk)
		if (allowed)
			debt <= debt + COST;
		else if (debt >= DUTY_PERCENT)
			debt <= debt - DUTY_PERCENT;
		else
			debt <= 0;

	always @(posedge clk)
		cut <= wanted && !allowed;

	always @(posedge clk or posedge kill)
		if (kill)
			light <= 0;
		else
			light <= allowed ? pattern : 8'd0;

`ifdef PROVE_LIGHT
	// Over a stretch that begins whenever the prover likes, the excess is 100 times the
	// lit ticks less DUTY_PERCENT times all ticks. A stretch that starts with a negative
	// excess is outdone by a later one, so the excess stops at 0.
	(* anyseq *) wire f_begin;
	reg [31:0] f_excess = 0;
	wire [32:0] f_gained = f_excess + (light != 0 ? 100 : 0);
	wire [32:0] f_next = f_gained > DUTY_PERCENT ? f_gained - DUTY_PERCENT : 0;

	always @(posedge clk)
		f_excess <= f_begin ? 0 : f_next;

	always @* begin
		assert(f_excess <= (100 - DUTY_PERCENT) * BURST_TICKS);
		// The invariants below carry the induction.
		assert(f_next <= debt);
		assert(debt <= MOST_DEBT && limit <= MOST_DEBT);
	end
`endif
endmodule

`default_nettype wire
