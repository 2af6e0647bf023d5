// SPDX-License-Identifier: GPL-2.0-only
//
// DMIX and the illumination as eight slots a clock, bit 0 first. A period is
// 8 * divider slots, so 45 degrees is a whole number of them. DMIX lags the
// light by 45, 225, 135 and 315 degrees in the four phases.

module mlx75024_modulator (
	input wire clk,
	input wire [3:0] divider,
	input wire [1:0] phase,
	input wire flush,
	input wire modulate,
	input wire shine,
	output reg [7:0] dmix0 = 0,
	output reg [7:0] dmix1 = 0,
	output reg [7:0] light = 0
);
	reg [6:0] mix_slot = 0, light_slot = 0;
	wire [6:0] period = {divider, 3'b0};

	// Eight slots of a square wave, from slot on
	function [7:0] wave(input [6:0] slot);
		reg [7:0] at;
		integer i;
		for (i = 0; i < 8; i = i + 1) begin
			at = {1'b0, slot} + i[7:0];
			if (at >= {1'b0, period})
				at = at - {1'b0, period};
			wave[i] = at < {2'b0, divider, 2'b0};
		end
	endfunction

	function [6:0] advance(input [6:0] slot);
		advance = slot + 7'd8 >= period ? slot + 7'd8 - period : slot + 7'd8;
	endfunction

	always @(posedge clk) begin
		if (modulate) begin
			dmix0 <= wave(mix_slot);
			dmix1 <= ~wave(mix_slot);
			light <= shine ? wave(light_slot) : 8'd0;
			mix_slot <= advance(mix_slot);
			light_slot <= advance(light_slot);
		end else begin
			dmix0 <= {8{flush}};
			dmix1 <= {8{flush}};
			light <= 0;
			mix_slot <= 0;
			light_slot <= {3'b0, divider} * {4'b0, phase[0], phase[1], 1'b1};
		end
	end
endmodule
