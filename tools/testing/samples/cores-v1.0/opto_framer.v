// SPDX-License-Identifier: GPL-2.0-only
//
// Wraps a sequencer's words in a header, padding and a trailer, and keeps the
// settings still from one frame's start to its end.

`include "opto_defines.vh"

module opto_framer #(
	parameter SENSOR = 0,
	parameter DEPTH = 512
) (
	input wire clk,
	input wire run,
	input wire hold,
	output reg held = 0,
	output wire [4:0] setting_index,
	input wire [31:0] setting,
	// The settings in force, and whether there are any yet
	output wire [32 * `OPTO_NUM_SETTINGS - 1:0] settings,
	output reg loaded = 0,

	// A frame may start only while ready, and has no word for 16 clocks.
	output wire ready,
	input wire start,
	input wire valid,
	input wire [63:0] word,
	input wire finish,
	input wire stalled,
	input wire light_cut,
	output wire odd,

	input wire [15:0] level,
	output reg write = 0,
	output reg [63:0] data = 0
);
	localparam [2:0] LOAD = 0, IDLE = 1, HEADER = 2, BODY = 3, PAD = 4, TRAILER = 5;
	localparam [31:0] MAGIC = `OPTO_MAGIC_LO, HEAD = `OPTO_MAGIC_HEAD, TAIL = `OPTO_MAGIC_TAIL;
	localparam [15:0] VERSION = `OPTO_FRAME_VERSION;

	reg [31:0] active [0:`OPTO_NUM_SETTINGS - 1];
	reg [2:0] state = LOAD;
	reg [4:0] index = 0;
	reg [28:0] words_left = 0;
	reg [31:0] number = 0, stall_ticks = 0;
	reg [63:0] ticks = 0, started = 0, sum = 0, sums = 0;
	reg stale = 1, cut = 0, summing = 0;

	genvar i;
	generate
		for (i = 0; i < `OPTO_NUM_SETTINGS; i = i + 1) begin : flatten
			assign settings[32 * i +: 32] = active[i];
		end
	endgenerate

	wire [4:0] pair = {index[3:0], 1'b0} - 5'd8;
	wire has_space = {16'd0, level} < DEPTH - 8;
	wire reload = stale && !hold;

	assign setting_index = index;
	// An all but empty FIFO shows that the reader is keeping up.
	assign ready = state == IDLE && !reload && level < 32;
	assign odd = number[0];

	task emit(input [63:0] value);
		begin
			write <= 1;
			data <= value;
		end
	endtask

	always @(posedge clk) begin
		ticks <= ticks + 1;
		write <= 0;
		held <= hold && (state != LOAD || !run);
		if (held)
			stale <= 1;

		if (write && summing) begin
			sum <= sum + data;
			sums <= sums + sum + data;
		end
		if (stalled && ~&stall_ticks)
			stall_ticks <= stall_ticks + 1;
		if (light_cut)
			cut <= 1;

		case (state)
		LOAD: begin
			active[index] <= setting;
			index <= index + 1;
			stale <= 0;
			if (index == `OPTO_NUM_SETTINGS - 1) begin
				state <= IDLE;
				loaded <= 1;
			end
		end
		IDLE: begin
			index <= 0;
			if (start) begin
				state <= HEADER;
				started <= ticks;
				words_left <= active[`OPTO_SET_FRAME_BYTES][31:3] -
					      (`OPTO_HEADER_BYTES + `OPTO_TRAILER_BYTES) / 8;
				{sum, sums, stall_ticks, cut} <= 0;
				summing <= 1;
			end else if (reload) begin
				state <= LOAD;
			end
		end
		HEADER: begin
			index <= index + 1;
			case (index)
			0: emit({HEAD, MAGIC});
			1: emit({number, SENSOR[15:0], VERSION});
			2: emit(started);
			3: emit(0);
			default: emit({active[pair + 5'd1], active[pair]});
			endcase
			if ({27'd0, index} == `OPTO_HEADER_BYTES / 8 - 1)
				state <= BODY;
		end
		BODY: begin
			if (valid && words_left != 0) begin
				emit(word);
				words_left <= words_left - 1;
			end
			if (finish)
				state <= PAD;
		end
		PAD: begin
			index <= 0;
			if (words_left == 0) begin
				state <= TRAILER;
			end else if (has_space) begin
				emit(0);
				words_left <= words_left - 1;
			end
		end
		default: if (has_space) begin
			index <= index + 1;
			case (index)
			0: emit({TAIL, MAGIC});
			1: emit({stall_ticks, (cut ? `OPTO_FRAME_LIGHT_CUT : 32'd0) |
					      (stall_ticks != 0 ? `OPTO_FRAME_STALLED : 32'd0)});
			// The sums take this clock to catch up.
			2: summing <= 0;
			3: emit(sum);
			default: begin
				emit(sums);
				number <= number + 1;
				state <= IDLE;
			end
			endcase
		end
		endcase

		if (!run) begin
			state <= LOAD;
			{index, ticks, number, loaded, write} <= 0;
		end
	end
endmodule
