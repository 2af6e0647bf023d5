// SPDX-License-Identifier: GPL-2.0-only
//
// Words from the sensor's clock to an AXI4-Stream, on Gray-coded pointers.

`default_nettype none

module opto_fifo #(
	parameter WIDTH = 64,
	// The FIFO holds 2 ** ABITS words.
	parameter ABITS = 9
) (
	input wire clk,
	// Resets both sides. It must last for three periods of each clock.
	input wire reset,
	input wire write,
	input wire [WIDTH-1:0] data,
	// Never less than the FIFO holds, but for the last write
	output reg [15:0] level = 0,

	input wire aclk,
	input wire discard,
	output wire drained,
	output reg [WIDTH-1:0] tdata,
	output wire tvalid,
	input wire tready
);
	reg [WIDTH-1:0] memory [0:(1 << ABITS) - 1];
	reg [ABITS:0] head = 0, head_gray = 0, tail = 0, tail_gray = 0;
	// tdata has a word.
	reg held = 0;
	wire [ABITS:0] head_seen, tail_seen;
	wire read_reset;

	opto_sync #(ABITS + 1) head_sync (.clk(aclk), .in(head_gray), .out(head_seen));
	opto_sync #(ABITS + 1) tail_sync (.clk(clk), .in(tail_gray), .out(tail_seen));
	opto_sync reset_sync (.clk(aclk), .in(reset), .out(read_reset));

	function [ABITS:0] to_gray(input [ABITS:0] binary);
		to_gray = binary ^ binary >> 1;
	endfunction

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
	wire fetch = free && !empty;

	assign tvalid = held && !discard;
	assign drained = read_reset || (empty && !held);

	always @(posedge clk)
		if (write)
			memory[head[ABITS-1:0]] <= data;

	always @(posedge clk)
		if (reset) begin
			head <= 0;
			head_gray <= 0;
		end else if (write) begin
			head <= next_head;
			head_gray <= to_gray(next_head);
		end

	always @(posedge clk)
		if (reset)
			level <= 0;
		else
			level <= {{15 - ABITS{1'b0}}, used};

	always @(posedge aclk)
		if (fetch)
			tdata <= memory[tail[ABITS-1:0]];

	always @(posedge aclk)
		if (read_reset) begin
			tail <= 0;
			tail_gray <= 0;
		end else if (fetch) begin
			tail <= next_tail;
			tail_gray <= to_gray(next_tail);
		end

	always @(posedge aclk)
		if (read_reset)
			held <= 0;
		else if (free)
			held <= !empty;

`ifdef PROVE_FIFO_ORDER
	// The writer sends 0, 1, 2 and so on, and heeds level; the reader must get just that.
	reg [WIDTH-1:0] f_written = 0, f_read = 0;
	reg f_wrote = 0;

	always @(posedge clk) begin
		f_wrote <= write;
		f_written <= f_written + write;
	end

	always @(posedge aclk)
		f_read <= f_read + (tvalid && tready);

	always @* begin
		assume(!reset && !discard);
		assume(data == f_written);
		assume(!write || level + f_wrote < 1 << ABITS);
		if (tvalid)
			assert(tdata == f_read && f_read != f_written);
	end
`endif
endmodule

`default_nettype wire
