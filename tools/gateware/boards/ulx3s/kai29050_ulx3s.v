// SPDX-License-Identifier: GPL-2.0-only
//
// The whole design for a KAI-29050 on a ULX3S.

`default_nettype none

module kai29050_ulx3s (
	`include "ulx3s_ports.vh"
	`include "kai29050_pad_ports.vh"
);
	// Four outputs then send 177 MB/s, and the SDRAM takes 186. The PLL's next step would
	// make the read-out wait, which costs a CCD dark current.
	localparam SENSOR_CLOCK_MHZ = 25;

	`include "opto_bus_wires.vh"
	wire backlog, clk, fast_clk, clock_lost;

	ulx3s_base #(.SENSOR_CLOCK_MHZ(SENSOR_CLOCK_MHZ)) base (
		`include "ulx3s_connect.vh"
		`include "opto_bus_connect.vh"
		.backlog(backlog), .clk(clk), .fast_clk(fast_clk), .clock_lost(clock_lost)
	);

	kai29050_head #(.CLOCK_MHZ(SENSOR_CLOCK_MHZ)) head (
		`include "opto_bus_connect.vh"
		.backlog(backlog), .clk(clk), .fast_clk(fast_clk), .clock_lost(clock_lost),
		`include "kai29050_pad_connect.vh"
	);
endmodule

`default_nettype wire
