// SPDX-License-Identifier: GPL-2.0-only
//
// DMIX and the illumination as eight slots a tick, bit 0 first, one tick after the
// inputs. DMIX lags the light by 45, 225, 135 and 315 degrees in the four phases.

`default_nettype none
`include "opto_defines.vh"

module mlx75024_modulator (
	input wire clk,
	input wire reset,
	// The frequency is clk over divider, unless fine_step gives it as 2 ** -32 turns a slot.
	input wire [3:0] divider,
	input wire [30:0] fine_step,
	input wire [1:0] phase,
	input wire flush,
	input wire modulate,
	output reg [7:0] dmix0 = 0,
	output reg [7:0] dmix1 = 0,
	output reg [7:0] light = 0,
	output reg shining = 0
);
	localparam [31:0] EIGHTH = 32'h20000000;
	localparam [18:0] HALF_TURN = 19'h40000;

	reg [31:0] step = 0, angle = 0;
	wire [15:0] dither;

	// A step under a 64th of a turn is not used, so that the light is never steady.
	wire fine = fine_step >= EIGHTH[30:0] / `MLX75024_MAX_DIVIDER;
	wire [15:0] light_lead = {phase[0], phase[1], 1'b1, 13'd0};

	// Eight slots of a square wave, from the angle first on, which is in 2 ** -16 turns
	function [7:0] wave(input [15:0] first, input [18:0] stride);
		integer i;
		for (i = 0; i < 8; i = i + 1)
			wave[i] = {first, 3'd0} + stride * i[2:0] < HALF_TURN;
	endfunction

	always @(posedge clk)
		if (fine)
			step <= {1'b0, fine_step};
		else case (divider)
		1: step <= EIGHTH;
		2: step <= EIGHTH / 2;
		3: step <= EIGHTH / 3;
		4: step <= EIGHTH / 4;
		5: step <= EIGHTH / 5;
		6: step <= EIGHTH / 6;
		7: step <= EIGHTH / 7;
		default: step <= EIGHTH / 8;
		endcase

	// Each slot takes the wave at its middle. A divided clock's edges then lie half a
	// slot from any sample, which the step's rounding never uses up.
	always @(posedge clk)
		if (!modulate)
			angle <= step >> 1;
		else
			angle <= angle + (step << 3);

	always @(posedge clk)
		if (reset) begin
			dmix0 <= 0;
			dmix1 <= 0;
		end else if (modulate) begin
			dmix0 <= wave(angle[31:16], step[31:13]);
			dmix1 <= ~wave(angle[31:16], step[31:13]);
		end else begin
			dmix0 <= {8{flush}};
			dmix1 <= {8{flush}};
		end

	always @(posedge clk)
		if (reset || !modulate) begin
			light <= 0;
			shining <= 0;
		end else begin
			light <= wave(angle[31:16] + light_lead + dither, step[31:13]);
			shining <= 1;
		end

	mlx75024_dither light_dither (
		.clk(clk), .reset(!modulate || !fine), .slot(step[31:16]), .offset(dither)
	);
endmodule

`default_nettype wire
