// SPDX-License-Identifier: GPL-2.0-only
//
// Waits out the ADCs' latency, and packs their samples into 64-bit words.

`default_nettype none
`include "opto_defines.vh"

module opto_sampler (
	input wire clk,
	input wire reset,
	// In ticks from the pins to adc, 1 to 64
	input wire [6:0] latency,
	// How many of adc's 16-bit lanes count: 1 << lanes_log2
	input wire [1:0] lanes_log2,

	// Sample and finish come from the sequencer, which is one tick ahead of the pins.
	input wire sample,
	input wire finish,
	input wire [63:0] adc,

	output reg [63:0] word = 0,
	output reg valid = 0,
	output reg finished = 0
);
	reg [`OPTO_MAX_ADC_LATENCY:0] sample_pipe = 0, finish_pipe = 0;
	reg [1:0] lane = 0;

	wire arrived = sample_pipe[latency];
	wire [1:0] next_lane = lane + (2'd1 << lanes_log2);

	always @(posedge clk)
		if (reset) begin
			sample_pipe <= 0;
			finish_pipe <= 0;
		end else begin
			sample_pipe <= {sample_pipe[`OPTO_MAX_ADC_LATENCY - 1:0], sample};
			finish_pipe <= {finish_pipe[`OPTO_MAX_ADC_LATENCY - 1:0], finish};
		end

	always @(posedge clk)
		if (reset)
			lane <= 0;
		else if (arrived)
			lane <= next_lane;

	always @(posedge clk)
		if (arrived)
			case (lanes_log2)
			0: word <= {adc[15:0], word[63:16]};
			1: word <= {adc[31:0], word[63:32]};
			default: word <= adc;
			endcase

	always @(posedge clk)
		if (reset) begin
			valid <= 0;
			finished <= 0;
		end else begin
			valid <= arrived && next_lane == 0;
			finished <= finish_pipe[latency];
		end
endmodule

`default_nettype wire
