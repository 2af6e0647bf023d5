// SPDX-License-Identifier: GPL-2.0-only
//
// 64-bit words from the sensor's clock to an AXI4-Stream, on Gray-coded
// pointers. It has no reset, which would have to cross too: discard empties it.

module opto_fifo #(
	parameter ABITS = 9
) (
	input wire clk,
	input wire write,
	input wire [63:0] data,
	// Never less than it holds, but for the last two writes
	output reg [15:0] level = 0,

	input wire aclk,
	input wire discard,
	output wire drained,
	output reg [63:0] tdata,
	output wire tvalid,
	input wire tready
);
	reg [63:0] memory [0:(1 << ABITS) - 1];
	reg [ABITS:0] head = 0, head_gray = 0, tail = 0, tail_gray = 0;
	reg held = 0;
	wire [ABITS:0] head_seen, tail_seen;

	opto_sync #(ABITS + 1) head_sync (.clk(aclk), .in(head_gray), .out(head_seen));
	opto_sync #(ABITS + 1) tail_sync (.clk(clk), .in(tail_gray), .out(tail_seen));

	function [ABITS:0] from_gray(input [ABITS:0] gray);
		begin
			from_gray = gray ^ gray >> 8;
			from_gray = from_gray ^ from_gray >> 4;
			from_gray = from_gray ^ from_gray >> 2;
			from_gray = from_gray ^ from_gray >> 1;
		end
	endfunction

	wire [ABITS:0] next_head = head + 1'b1, next_tail = tail + 1'b1;
	wire [ABITS:0] used = head - from_gray(tail_seen);
	wire empty = tail_gray == head_seen;
	wire free = !held || tready || discard;

	always @(posedge clk) begin
		level <= {{15 - ABITS{1'b0}}, used};
		if (write) begin
			memory[head[ABITS-1:0]] <= data;
			head <= next_head;
			head_gray <= next_head ^ next_head >> 1;
		end
	end

	always @(posedge aclk) begin
		if (free)
			held <= !empty;
		if (free && !empty) begin
			tdata <= memory[tail[ABITS-1:0]];
			tail <= next_tail;
			tail_gray <= next_tail ^ next_tail >> 1;
		end
	end

	assign tvalid = held && !discard;
	assign drained = empty && !held;
endmodule
