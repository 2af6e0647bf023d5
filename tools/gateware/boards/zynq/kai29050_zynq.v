// SPDX-License-Identifier: GPL-2.0-only
//
// All that a KAI-29050 needs in a Zynq-7000, from the AXI ports to the pads. It has been
// synthesised, but never placed or timed.

`default_nettype none

module kai29050_zynq (
	`include "opto_bus_ports.vh"
	// 40 MHz
	input wire fclk1,

	`include "kai29050_pad_ports.vh"
);
	wire clk, fast_clk, clock_lost;

	zynq_clocks clocks (
		.aclk(aclk), .fclk1(fclk1), .clk(clk), .fast_clk(fast_clk), .clock_lost(clock_lost)
	);

	kai29050_head #(.CLOCK_MHZ(40)) head (
		`include "opto_bus_connect.vh"
		.backlog(1'b0), .clk(clk), .fast_clk(fast_clk), .clock_lost(clock_lost),
		`include "kai29050_pad_connect.vh"
	);
endmodule

`default_nettype wire
