// SPDX-License-Identifier: GPL-2.0-only
//
// The sequencer's actions that only take time: a shutter pulse with t_hd on both
// sides, t_fdg after the dump gate has moved, and a rest.

`default_nettype none

module kai29050_pauses (
	input wire clk,
	input wire reset,
	input wire [7:0] us_ticks,
	// The slowest edge at the sensor, where the data sheet's times must hold
	input wire [7:0] edge_ticks,

	input wire shutter,
	input wire move_gate,
	input wire rest,

	// Each of t_hs, t_hd and t_sub is a microsecond after an edge.
	output wire [15:0] settle_ticks,
	output wire busy,
	output wire sub
);
	localparam [1:0] IDLE = 0, BEFORE_PULSE = 1, PULSE = 2, PAUSE = 3;

	reg [1:0] state = IDLE;
	reg [15:0] timer = 0;

	wire [15:0] us = {8'd0, us_ticks};
	wire expired = timer <= 1;

	assign settle_ticks = us + {8'd0, edge_ticks};
	assign busy = state != IDLE;
	assign sub = state == PULSE;

	always @(posedge clk)
		if (reset)
			state <= IDLE;
		else case (state)
		IDLE:
			if (shutter)
				state <= BEFORE_PULSE;
			else if (move_gate || rest)
				state <= PAUSE;
		BEFORE_PULSE: if (expired) state <= PULSE;
		PULSE: if (expired) state <= PAUSE;
		default: if (expired) state <= IDLE;
		endcase

	always @(posedge clk)
		if (rest)
			timer <= 16 * us;
		else if (move_gate)
			timer <= settle_ticks + us;
		else if (!busy || expired)
			timer <= settle_ticks;
		else
			timer <= timer - 1;
endmodule

`default_nettype wire
