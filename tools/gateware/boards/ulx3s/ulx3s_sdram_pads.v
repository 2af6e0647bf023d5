// SPDX-License-Identifier: GPL-2.0-only
//
// The ULX3S's SDRAM pins, each with its register in the pad's own cell, so that their timing
// is the same in every build.
//
// The chip's clock is clk inverted, which puts its edge in the middle of each command. A word
// that leaves the chip at one of its edges is taken a period and a half later. At 100 MHz
// that holds if the way out and back, through both pads, takes from 2.3 to 9.6 ns.

`default_nettype none

module ulx3s_sdram_pads (
	input wire clk,

	// See opto_sdram.v, whose READ_LATENCY is 6 with these registers.
	input wire [2:0] command,
	input wire [1:0] bank,
	input wire [12:0] address,
	input wire mask,
	input wire drive,
	input wire [15:0] dq_out,
	output reg [15:0] dq_in = 0,

	output wire sdram_clk,
	output wire [2:0] sdram_command,
	output wire [1:0] sdram_ba,
	output wire [12:0] sdram_a,
	output wire [1:0] sdram_dqm,
	inout wire [15:0] sdram_d
);
	wire [15:0] to_pads, from_pads, floats, sampled;

	board_ddr_out clock (.clk(clk), .kill(1'b0), .early(1'b0), .late(1'b1), .pad(sdram_clk));

	// This kind of register starts high, so the chip first sees no command.
	OFS1P3BX control [19:0] (
		.SCLK(clk), .SP(1'b1), .PD(1'b0), .D({command, bank, address, mask, mask}),
		.Q({sdram_command, sdram_ba, sdram_a, sdram_dqm})
	);

	OFS1P3BX data_out [15:0] (.SCLK(clk), .SP(1'b1), .PD(1'b0), .D(dq_out), .Q(to_pads));
	OFS1P3BX direction [15:0] (.SCLK(clk), .SP(1'b1), .PD(1'b0), .D(!drive), .Q(floats));
	IFS1P3BX data_in [15:0] (.SCLK(clk), .SP(1'b1), .PD(1'b0), .D(from_pads), .Q(sampled));

	genvar i;
	generate
		for (i = 0; i < 16; i = i + 1) begin : each
			BB buffer (.I(to_pads[i]), .T(floats[i]), .B(sdram_d[i]), .O(from_pads[i]));
		end
	endgenerate

	always @(posedge clk)
		dq_in <= sampled;
endmodule

`default_nettype wire
