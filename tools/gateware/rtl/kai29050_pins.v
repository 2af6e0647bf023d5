// SPDX-License-Identifier: GPL-2.0-only
//
// Drives every pin of a KAI-29050, one tick after its inputs.

`default_nettype none

module kai29050_pins #(
	parameter SHUTTER_TICKS = 160
) (
	input wire clk,
	input wire kill,

	input wire [4:0] next_bottom,
	input wire [4:0] next_top,
	input wire next_fdg,
	input wire next_sub,
	// A vertical sequence is being played.
	input wire playing,

	// See kai29050_horizontal.v.
	input wire on,
	input wire shift,
	input wire split,
	input wire [7:0] reset_pattern,

	output wire [4:0] v_bottom,
	output wire [4:0] v_top,
	output wire fdg,
	output wire sub,
	output wire [31:0] h1s,
	output wire [31:0] h1b,
	output wire [31:0] h2s,
	output wire [31:0] h2b,
	output wire [31:0] h2sl,
	output wire [31:0] reset_gate,
	// High from the end of the shutter pulse to the end of the photodiode transfer
	output wire exposing
);
	wire levels_change = {next_bottom, next_top} != {v_bottom, v_top};
	wire shutter_ends = sub && !next_sub;
	wire transfer_ends = v_bottom[4] && !next_bottom[4];
	wire next_exposing = shutter_ends || (exposing && !transfer_ends);

	opto_pins #(11) vertical (
		.clk(clk), .kill(kill), .levels({next_bottom, next_top, next_fdg}),
		.pins({v_bottom, v_top, fdg})
	);

	opto_pins strobe (
		.clk(clk), .kill(kill), .levels(on && next_exposing), .pins(exposing)
	);

	kai29050_horizontal horizontal (
		.clk(clk), .kill(kill), .on(on), .shift(shift), .split(split),
		.reset_pattern(reset_pattern), .h1s(h1s), .h1b(h1b), .h2s(h2s), .h2b(h2b),
		.h2sl(h2sl), .reset_gate(reset_gate)
	);

	kai29050_shutter_guard #(.MAX_TICKS(SHUTTER_TICKS)) guard (
		.clk(clk), .kill(kill), .wanted(next_sub),
		.moving(playing || levels_change || shift), .sub(sub)
	);

`ifdef PROVE_SHUTTER_ALONE
	reg [9:0] f_last_levels = 0;
	reg f_playing = 0;

	always @(posedge clk) begin
		f_last_levels <= {v_bottom, v_top};
		f_playing <= playing;
	end

	always @*
		if (sub) begin
			assert({v_bottom, v_top} == f_last_levels && !f_playing);
			assert(h1s == 0 || h1s == 32'hffffffff);
			assert(h2s == 0);
		end
`endif
endmodule

`default_nettype wire
