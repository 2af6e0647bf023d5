// SPDX-License-Identifier: GPL-2.0-only
//
// The whole design for an MLX75024 on a ULX3S.
//
// The sensor has its highest clock, which 40 MHz modulation needs. The SDRAM takes I and Q
// at that pace. It cannot take the taps, so those rows wait for it, as the sensor allows.

`default_nettype none
`include "opto_defines.vh"

module mlx75024_ulx3s #(
	// See mlx75024_core.v. A 12F or 25F has too little block RAM for I and Q.
	parameter DUTY_PERCENT = `MLX75024_DEFAULT_DUTY_PERCENT,
	parameter IQ_BITS = 12
) (
	`include "ulx3s_ports.vh"
	`include "mlx75024_pad_ports.vh"
);
	`include "opto_bus_wires.vh"
	wire backlog, clk, fast_clk, clock_lost;

	ulx3s_base #(.SENSOR_CLOCK_MHZ(40)) base (
		`include "ulx3s_connect.vh"
		`include "opto_bus_connect.vh"
		.backlog(backlog), .clk(clk), .fast_clk(fast_clk), .clock_lost(clock_lost)
	);

	mlx75024_head #(.DUTY_PERCENT(DUTY_PERCENT), .IQ_BITS(IQ_BITS)) head (
		`include "opto_bus_connect.vh"
		.backlog(backlog), .clk(clk), .fast_clk(fast_clk), .clock_lost(clock_lost),
		`include "mlx75024_pad_connect.vh"
	);
endmodule

`default_nettype wire
