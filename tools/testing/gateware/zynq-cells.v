// SPDX-License-Identifier: GPL-2.0-only
//
// The ports that the Zynq designs use of Xilinx's cells, so that Verilator can lint those.
// Yosys checks the designs against the whole cells.

/* verilator lint_off DECLFILENAME */
/* verilator lint_off UNUSED */
/* verilator lint_off UNDRIVEN */

module MMCME2_BASE #(
	parameter CLKIN1_PERIOD = 0.0, CLKFBOUT_MULT_F = 0.0, CLKOUT0_DIVIDE_F = 0.0,
	parameter DIVCLK_DIVIDE = 0, CLKOUT1_DIVIDE = 0
) (
	input wire CLKIN1, CLKFBIN, RST, PWRDWN,
	output wire CLKFBOUT, CLKOUT0, CLKOUT1, LOCKED
);
endmodule

module BUFG (input wire I, output wire O);
endmodule

module IOBUF (input wire I, T, inout wire IO, output wire O);
endmodule

module ODDR #(parameter DDR_CLK_EDGE = "", SRTYPE = "") (
	input wire C, CE, R, S, D1, D2,
	output wire Q
);
endmodule

module IDDR #(parameter DDR_CLK_EDGE = "", SRTYPE = "") (
	input wire C, CE, R, S, D,
	output wire Q1, Q2
);
endmodule
