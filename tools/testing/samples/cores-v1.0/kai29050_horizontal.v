// SPDX-License-Identifier: GPL-2.0-only
//
// The horizontal clocks of table 21, as eight slots a pixel, bit 0 first, and
// a byte an output, a lowest. Unused registers run too, which keeps them empty.

module kai29050_horizontal (
	input wire clk,
	input wire on,
	input wire shift,
	// Whether the right halves go to b and d, not on to a and c
	input wire split,
	input wire [15:0] strobes,
	output reg [31:0] h1s = 0,
	output reg [31:0] h1b = 0,
	output reg [31:0] h2s = 0,
	output reg [31:0] h2b = 0,
	output wire [31:0] h2sl,
	output reg [31:0] reset_gate = 0,
	output reg [7:0] shp = 0,
	output reg [7:0] shd = 0
);
	// Charge reaches the output as P6 falls, half a pixel after the reset.
	wire [7:0] p5 = !on ? 8'h00 : shift ? 8'hf0 : 8'hff;
	wire [7:0] p6 = on ? ~p5 : 8'h00;

	assign h2sl = h2s;

	always @(posedge clk) begin
		h1s <= {4{p5}};
		h2s <= {4{p6}};
		h1b <= {2{split ? p5 : p6, p5}};
		h2b <= {2{split ? p6 : p5, p6}};
		reset_gate <= {4{7'd0, on}};
		{shd, shp} <= on ? strobes : 16'd0;
	end
endmodule
