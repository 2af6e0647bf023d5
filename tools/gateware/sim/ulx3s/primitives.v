// SPDX-License-Identifier: GPL-2.0-only
//
// What the ULX3S designs use of an ECP5's primitives, with no delays but whole periods.

`default_nettype none
/* verilator lint_off DECLFILENAME */

// The simulation makes the clocks, so the PLL only passes them on from the socket.
/* verilator lint_off UNUSED */
module EHXPLLL #(
	parameter CLKI_DIV = 1, CLKFB_DIV = 1, FEEDBK_PATH = "",
	parameter CLKOP_ENABLE = "", CLKOP_DIV = 1, CLKOP_CPHASE = 0,
	parameter CLKOS_ENABLE = "", CLKOS_DIV = 1, CLKOS_CPHASE = 0,
	parameter CLKOS2_ENABLE = "", CLKOS2_DIV = 1, CLKOS2_CPHASE = 0
) (
	input wire CLKI, CLKFB, RST, STDBY,
	output wire CLKOP, CLKOS, CLKOS2, LOCK
);
	assign CLKOP = ulx3s_socket.aclk;
	assign CLKOS = ulx3s_socket.fast_clk;
	assign CLKOS2 = ulx3s_socket.clk;
	assign LOCK = ulx3s_socket.locked;
endmodule
/* verilator lint_on UNUSED */

// D0 shows from the second rising edge after the one that takes it, and D1 half a period later.
module ODDRX1F (
	input wire SCLK, RST, D0, D1,
	output reg Q = 0
);
	reg [4:0] queue = 0;

	always @(posedge SCLK or negedge SCLK or posedge RST)
		if (RST)
			{queue, Q} <= 0;
		else if (SCLK)
			{queue, Q} <= {D1, D0, queue[3:0]};
		else
			{queue, Q} <= {1'b0, queue};
endmodule

// Both samples show from the rising edge after them.
module IDDRX1F (
	input wire SCLK, RST, D,
	output reg Q0 = 0, Q1 = 0
);
	reg early = 0, late = 0;

	always @(negedge SCLK)
		late <= D;

	always @(posedge SCLK or posedge RST)
		if (RST)
			{Q0, Q1, early} <= 0;
		else
			{Q0, Q1, early} <= {early, late, D};
endmodule

// The designs never preset these two registers.
/* verilator lint_off UNUSED */
module OFS1P3BX (
	input wire SCLK, SP, PD, D,
	output reg Q = 1
);
	always @(posedge SCLK)
		if (SP)
			Q <= D;
endmodule

module IFS1P3BX (
	input wire SCLK, SP, PD, D,
	output reg Q = 1
);
	always @(posedge SCLK)
		if (SP)
			Q <= D;
endmodule
/* verilator lint_on UNUSED */

module BB (
	input wire I, T,
	inout wire B,
	output wire O
);
	assign B = T ? 1'bz : I;
	assign O = B;
endmodule

/* verilator lint_on DECLFILENAME */
`default_nettype wire
