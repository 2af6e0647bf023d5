// SPDX-License-Identifier: GPL-2.0-only
//
// Turns the taps of four phases into I and Q, which take a quarter of the bytes.
//
// I is the first phase's tap difference less the second's, and Q the third's less the
// fourth's. So the first and third phases are stored, and the other two are sent.

`default_nettype none
`include "opto_defines.vh"

module mlx75024_iq #(
	// The ADCs' width, 8 to 14. The memory has 38400 words of 2 * BITS + 2 bits.
	parameter BITS = 12
) (
	input wire clk,
	input wire reset,
	input wire [15:0] words_a_phase,
	// A sample at or below this level is saturated.
	input wire [BITS-1:0] saturation,

	// OUT0 to OUT3 of one address, 16 bits each
	input wire taps_valid,
	/* verilator lint_off UNUSED */
	input wire [63:0] taps,
	/* verilator lint_on UNUSED */
	input wire taps_finished,

	// I or Q of two addresses, three ticks after the second
	output reg valid = 0,
	output reg [63:0] word = 0,
	output wire finished
);
	localparam WORDS = `MLX75024_HEIGHT * `MLX75024_ADDRESSES;
	// No two samples differ by this much, so it can mark a difference as saturated.
	localparam [BITS:0] SATURATED = {1'b1, {BITS{1'b0}}};
	localparam [15:0] IQ_SATURATED = `MLX75024_IQ_SATURATED;

	// Each word has the differences of an address's two pixels.
	(* no_rw_check *) reg [2 * BITS + 1:0] memory [0:WORDS - 1];
	reg [2 * BITS + 1:0] differences = 0, stored;
	reg [15:0] index = 0, differences_index = 0;
	reg [31:0] results = 0;
	reg second_phase = 0, storing = 0, subtracting = 0, has_results = 0, second_half = 0;
	reg [2:0] finishing = 0;

	wire phase_ends = index == words_a_phase - 16'd1;

	assign finished = finishing[2];

	// The output falls as light rises, so tap A less tap B is B's sample less A's.
	function [BITS:0] difference(input [BITS-1:0] a, input [BITS-1:0] b);
		if (a <= saturation || b <= saturation)
			difference = SATURATED;
		else
			difference = {1'b0, b} - {1'b0, a};
	endfunction

	function [15:0] widen(input [BITS:0] value);
		widen = {{15 - BITS{value[BITS]}}, value};
	endfunction

	function [15:0] result(input [BITS:0] first, input [BITS:0] second);
		if (first == SATURATED || second == SATURATED)
			result = IQ_SATURATED;
		else
			result = widen(first) - widen(second);
	endfunction

	always @(posedge clk)
		if (reset) begin
			index <= 0;
			second_phase <= 0;
		end else if (taps_valid && phase_ends) begin
			index <= 0;
			second_phase <= !second_phase;
		end else if (taps_valid) begin
			index <= index + 1;
		end

	// OUT0 and OUT3 are one pixel's taps A and B, and OUT2 and OUT1 the other's.
	always @(posedge clk)
		if (taps_valid) begin
			differences <= {difference(taps[32 +: BITS], taps[16 +: BITS]),
					difference(taps[0 +: BITS], taps[48 +: BITS])};
			differences_index <= index;
		end

	always @(posedge clk)
		if (taps_valid)
			stored <= memory[index];

	always @(posedge clk)
		if (storing)
			memory[differences_index] <= differences;

	always @(posedge clk)
		if (subtracting)
			results <= {result(stored[2 * BITS + 1:BITS + 1],
					   differences[2 * BITS + 1:BITS + 1]),
				    result(stored[BITS:0], differences[BITS:0])};

	always @(posedge clk)
		if (has_results)
			word <= {results, word[63:32]};

	always @(posedge clk)
		if (reset) begin
			storing <= 0;
			subtracting <= 0;
			has_results <= 0;
			valid <= 0;
			finishing <= 0;
		end else begin
			storing <= taps_valid && !second_phase;
			subtracting <= taps_valid && second_phase;
			has_results <= subtracting;
			valid <= has_results && second_half;
			finishing <= {finishing[1:0], taps_finished};
		end

	always @(posedge clk)
		if (reset)
			second_half <= 0;
		else if (has_results)
			second_half <= !second_half;
endmodule

`default_nettype wire
