// SPDX-License-Identifier: GPL-2.0-only
//
// Stops a core on a reset or the loss of its clock, and keeps it stopped until the
// CPU starts it again. Raising kill needs neither clock.

`default_nettype none

module opto_failsafe #(
	// The sensor's clock counts as stopped after 2 ** SILENCE_BITS periods of aclk
	// without an answer. An answer takes up to three periods of each clock.
	parameter SILENCE_BITS = 10
) (
	input wire aclk,
	input wire aresetn,
	input wire clock_lost,
	// The CPU is setting RUN, which was clear.
	input wire start,
	// Asynchronous; it stops the core.
	output wire fault,

	input wire clk,
	// Reset is for the logic on clk. It lasts for three of its edges and ends before kill.
	output wire reset,
	// Kill is the asynchronous reset of every register that drives a pin.
	output wire kill
);
	reg started = 0;
	reg ping = 0, silent = 0;
	reg [SILENCE_BITS:0] silence = 0;
	(* ASYNC_REG = "TRUE" *) reg [2:0] resetting = 3'b111;
	reg killing = 1;
	wire ping_seen, pong;
	wire stopped = !started;

	assign fault = !aresetn || clock_lost || silent;
	assign reset = resetting[2];
	assign kill = killing;

	opto_sync ping_sync (.clk(clk), .in(ping), .out(ping_seen));
	opto_sync pong_sync (.clk(aclk), .in(ping_seen), .out(pong));

	always @(posedge aclk)
		ping <= !pong;

	always @(posedge aclk)
		if (!aresetn || pong == ping)
			silence <= 0;
		else if (!silence[SILENCE_BITS])
			silence <= silence + 1'b1;

	always @(posedge aclk)
		silent <= silence[SILENCE_BITS];

	always @(posedge aclk or posedge fault)
		if (fault)
			started <= 0;
		else if (start)
			started <= 1;

	always @(posedge clk or posedge stopped)
		if (stopped)
			{killing, resetting} <= 4'b1111;
		else
			{killing, resetting} <= {resetting, 1'b0};

`ifdef PROVE_SAFE_LEVELS
	// There has been a fault, and no start since.
	reg f_faulted = 1;
	wire f_fault = !aresetn || clock_lost || silent;

	always @(posedge aclk or posedge f_fault)
		if (f_fault)
			f_faulted <= 1;
		else if (start)
			f_faulted <= 0;

	always @* begin
		if (f_faulted)
			assert(!started && kill && reset);
		// The pins are let go only after the logic behind them has been reset.
		if (!kill)
			assert(resetting == 0);
		// The invariants below carry the induction.
		assert(started || f_faulted);
		assert(resetting[2] >= resetting[1] && resetting[1] >= resetting[0]);
	end
`endif
endmodule

`default_nettype wire
