// SPDX-License-Identifier: GPL-2.0-only
//
// Wraps a sequencer's words in a header, padding and a trailer.

`default_nettype none
`include "opto_defines.vh"

module opto_framer #(
	parameter [15:0] SENSOR = 0
) (
	input wire clk,
	input wire reset,
	input wire [32 * `OPTO_NUM_SETTINGS - 1:0] settings,

	// A frame may start only while idle, and has no word for 20 ticks.
	output wire idle,
	input wire start,
	// The header gives the ticks at the last stamp, which is at the start or before it.
	input wire [63:0] ticks,
	input wire stamp,
	// Taken at the start
	input wire [39:0] exposure,
	input wire valid,
	input wire [63:0] word,
	input wire finish,
	// Each OPTO_FRAME_ bit that is ever set during a frame goes into its trailer.
	input wire [2:0] events,
	output wire odd,

	input wire has_space,
	output reg write = 0,
	output reg [63:0] data = 0
);
	localparam [2:0] IDLE = 0, HEADER = 1, BODY = 2, PAD = 3, TRAILER = 4;
	localparam [31:0] MAGIC = `OPTO_MAGIC_LO, HEAD = `OPTO_MAGIC_HEAD, TAIL = `OPTO_MAGIC_TAIL;
	localparam [15:0] VERSION = `OPTO_FRAME_VERSION;
	localparam [28:0] HEADER_WORDS = `OPTO_HEADER_BYTES / 8;
	localparam [28:0] TRAILER_WORDS = `OPTO_TRAILER_BYTES / 8;
	// The trailer's steps. In CATCH_UP nothing is sent, and the sums take in the status.
	localparam [4:0] SEND_MAGIC = 0, SEND_STATUS = 1, CATCH_UP = 2, SEND_SUM = 3, SEND_SUMS = 4;

	reg [2:0] state = IDLE;
	reg [4:0] index = 0;
	// Words of samples and padding that are still to come
	reg [28:0] words_left = 0;
	reg [31:0] number = 0, stall_ticks = 0;
	reg [63:0] stamped = 0, sum = 0, sums = 0;
	reg [39:0] exposed = 0;
	reg [2:0] status = 0;
	reg [63:0] next_data;

	wire [28:0] frame_words = settings[32 * `OPTO_SET_FRAME_BYTES + 3 +: 29];
	wire [3:0] settings_pair = index[3:0] - 4'd4;
	wire stalled = (events & `OPTO_FRAME_STALLED) != 0;

	wire sends_sample = state == BODY && valid && words_left != 0;
	wire sends_padding = state == PAD && has_space && words_left != 0;
	wire steps_trailer = state == TRAILER && has_space;
	wire ends = steps_trailer && index == SEND_SUMS;
	wire summing = state != IDLE && !(state == TRAILER && index > CATCH_UP);

	assign idle = state == IDLE;
	assign odd = number[0];

	always @(posedge clk)
		if (reset)
			state <= IDLE;
		else case (state)
		IDLE: if (start) state <= HEADER;
		HEADER: if (index == HEADER_WORDS[4:0] - 1) state <= BODY;
		BODY: if (finish) state <= PAD;
		PAD: if (words_left == 0) state <= TRAILER;
		default: if (ends) state <= IDLE;
		endcase

	always @(posedge clk)
		if (reset || (state != HEADER && state != TRAILER))
			index <= 0;
		else if (state == HEADER || steps_trailer)
			index <= index + 1;

	always @(posedge clk)
		if (idle)
			words_left <= frame_words - HEADER_WORDS - TRAILER_WORDS;
		else if (sends_sample || sends_padding)
			words_left <= words_left - 1;

	always @(posedge clk)
		if (stamp)
			stamped <= ticks;

	always @(posedge clk)
		if (idle)
			exposed <= exposure;

	always @(posedge clk)
		if (reset)
			number <= 0;
		else if (ends)
			number <= number + 1;

	always @(posedge clk)
		if (idle)
			status <= 0;
		else
			status <= status | events;

	always @(posedge clk)
		if (idle)
			stall_ticks <= 0;
		else if (stalled && !(&stall_ticks))
			stall_ticks <= stall_ticks + 1;

	always @(posedge clk)
		if (idle) begin
			sum <= 0;
			sums <= 0;
		end else if (write && summing) begin
			sum <= sum + data;
			sums <= sums + sum + data;
		end

	always @*
		case (state)
		HEADER:
			case (index)
			0: next_data = {HEAD, MAGIC};
			1: next_data = {number, SENSOR, VERSION};
			2: next_data = stamped;
			3: next_data = {24'd0, exposed};
			default: next_data = settings[64 * settings_pair +: 64];
			endcase
		BODY: next_data = word;
		TRAILER:
			case (index)
			SEND_MAGIC: next_data = {TAIL, MAGIC};
			SEND_STATUS: next_data = {stall_ticks, 29'd0, status};
			SEND_SUM: next_data = sum;
			default: next_data = sums;
			endcase
		default: next_data = 0;
		endcase

	always @(posedge clk)
		data <= next_data;

	always @(posedge clk)
		if (reset)
			write <= 0;
		else
			write <= state == HEADER || sends_sample || sends_padding ||
				 (steps_trailer && index != CATCH_UP);
endmodule

`default_nettype wire
