// SPDX-License-Identifier: GPL-2.0-only
//
// All that an MLX75024 needs in a Zynq-7000, from the AXI ports to the pads. It has been
// synthesised, but never placed or timed.

`default_nettype none
`include "opto_defines.vh"

module mlx75024_zynq #(
	// See mlx75024_core.v.
	parameter DUTY_PERCENT = `MLX75024_DEFAULT_DUTY_PERCENT,
	parameter IQ_BITS = 12
) (
	`include "opto_bus_ports.vh"
	// 40 MHz
	input wire fclk1,

	`include "mlx75024_pad_ports.vh"
);
	wire clk, fast_clk, clock_lost;

	zynq_clocks clocks (
		.aclk(aclk), .fclk1(fclk1), .clk(clk), .fast_clk(fast_clk), .clock_lost(clock_lost)
	);

	mlx75024_head #(.DUTY_PERCENT(DUTY_PERCENT), .IQ_BITS(IQ_BITS)) head (
		`include "opto_bus_connect.vh"
		.backlog(1'b0), .clk(clk), .fast_clk(fast_clk), .clock_lost(clock_lost),
		`include "mlx75024_pad_connect.vh"
	);
endmodule

`default_nettype wire
