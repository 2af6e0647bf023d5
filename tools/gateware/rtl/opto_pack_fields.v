// SPDX-License-Identifier: GPL-2.0-only
//
// Turns samples into a packet's fields: for each group its code, and then its differences.
// include/opto/packet.h has the format.
//
// Nothing after the input ever waits. So the input rests for a period after each group, in
// which a code goes out, and for longer after each page.

`default_nettype none

module opto_pack_fields (
	input wire clk,
	// It must last for 32 periods, in which all that is under way runs out.
	input wire reset,
	// There is room for the two groups that may be under way, and a packet's end.
	input wire has_room,

	input wire sample_valid,
	output reg sample_ready = 0,
	input wire [15:0] sample,

	// Each period has a field of 0 to 16 bits, with zeros above them.
	output reg [15:0] field = 0,
	output reg [4:0] field_bits = 0,
	// This field is its page's last, and eight periods with no bits follow.
	output reg page_ends = 0
);
	// A sample's place in its page
	reg [10:0] index = 0;
	reg [7:0] resting = 0;

	wire takes = sample_valid && sample_ready;

	always @(posedge clk)
		if (reset)
			index <= 0;
		else if (takes)
			index <= index + 1;

	always @(posedge clk) begin
		resting <= takes && &index ? 8'hff : resting >> 1;
		sample_ready <= !reset && has_room && !(takes && &index[3:0]) && !resting[0];
	end

	// The first stage has the sample, and the second its difference.
	reg [15:0] taken = 0, difference = 0;
	reg [63:0] last_four = 0;
	reg has_taken = 0, has_difference = 0;
	reg [2:0] ends_page = 0;

	always @(posedge clk) begin
		taken <= sample;
		has_taken <= takes;
		difference <= taken - last_four[15:0];
		has_difference <= has_taken;
		ends_page <= {ends_page[1:0], takes && &index};
	end

	always @(posedge clk)
		if (reset)
			last_four <= 0;
		else if (has_taken)
			last_four <= {taken, last_four[63:16]};

	// One group is stored while the one before it is sent.
	(* ram_style = "distributed" *) reg [15:0] differences [0:31];
	reg [4:0] stored = 0, sent = 0;
	// A difference needs its bits up to the highest that differs from the one below it.
	reg [15:0] needed = 0;
	reg complete = 0;

	always @(posedge clk)
		if (has_difference)
			differences[stored] <= difference;

	always @(posedge clk)
		if (reset)
			stored <= 0;
		else if (has_difference)
			stored <= stored + 1;

	always @(posedge clk)
		if (reset || complete)
			needed <= 0;
		else if (has_difference)
			needed <= needed | (difference ^ difference << 1);

	always @(posedge clk)
		complete <= has_difference && &stored[3:0];

	function [3:0] code_for(input [15:0] bits);
		integer i;
		begin
			code_for = 0;
			for (i = 0; i < 14; i = i + 1)
				if (bits[i])
					code_for = i[3:0] + 4'd1;
			if (bits[15:14] != 0)
				code_for = 15;
		end
	endfunction

	// These are of the group that is being sent.
	reg [3:0] code = 0;
	reg [4:0] width = 0;
	reg [15:0] mask = 0;
	reg is_last = 0, sends_code = 0, sends_differences = 0;

	wire group_ends = sends_differences && &sent[3:0];

	always @(posedge clk)
		if (complete) begin
			code <= code_for(needed);
			is_last <= ends_page[2];
		end

	always @(posedge clk) begin
		width <= &code ? 5'd16 : {1'b0, code};
		mask <= &code ? 16'hffff : ~(16'hffff << code);
	end

	always @(posedge clk) begin
		sends_code <= complete;
		sends_differences <= !reset && (sends_code || (sends_differences && !group_ends));
	end

	always @(posedge clk)
		if (reset)
			sent <= 0;
		else if (sends_differences)
			sent <= sent + 1;

	always @(posedge clk)
		if (sends_differences) begin
			field <= differences[sent] & mask;
			field_bits <= width;
		end else if (sends_code) begin
			field <= {12'd0, code};
			field_bits <= 4;
		end else begin
			field <= 0;
			field_bits <= 0;
		end

	always @(posedge clk)
		page_ends <= group_ends && is_last;
endmodule

`default_nettype wire
