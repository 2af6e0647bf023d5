// SPDX-License-Identifier: GPL-2.0-only
//
// What a ULX3S gives either camera's head: its clocks, and a bus that leads to SPI.

`default_nettype none

module ulx3s_base #(
	parameter SENSOR_CLOCK_MHZ = 40
) (
	`include "ulx3s_ports.vh"

	output wire aclk,
	`include "opto_bus_master_ports.vh"
	output wire backlog,

	output wire clk,
	output wire fast_clk,
	output wire clock_lost
);
	localparam BUS_CLOCK_MHZ = 100;

	wire reset, miso, mask, drive;
	wire [2:0] command;
	wire [1:0] bank;
	wire [12:0] address;
	wire [15:0] dq_out, dq_in;

	// In reset, the ESP32 can neither drive the ADCs' pins nor load a bitstream of its own.
	assign esp32_enable = 0;
	assign sdram_cke = 1;
	assign sdram_cs_n = 0;
	// Other chips may share the bus.
	assign spi_miso = spi_cs_n ? 1'bz : miso;

	ulx3s_clocks #(.BUS_CLOCK_MHZ(BUS_CLOCK_MHZ), .SENSOR_CLOCK_MHZ(SENSOR_CLOCK_MHZ)) clocks (
		.clk_25mhz(clk_25mhz), .aclk(aclk), .clk(clk), .fast_clk(fast_clk),
		.clock_lost(clock_lost), .reset(reset)
	);

	opto_spi_bridge #(
		.BUS_CLOCK_MHZ(BUS_CLOCK_MHZ), .SENSOR_CLOCK_HZ(SENSOR_CLOCK_MHZ * 1000000),
		.SDRAM_READ_LATENCY(6)
	) bridge (
		`include "opto_bus_connect.vh"
		.reset(reset), .backlog(backlog), .sck(spi_sck), .cs_n(spi_cs_n), .mosi(spi_mosi),
		.miso(miso), .data_ready(data_ready), .sdram_command(command), .sdram_bank(bank),
		.sdram_address(address), .sdram_mask(mask), .sdram_drive(drive),
		.sdram_dq_out(dq_out), .sdram_dq_in(dq_in)
	);

	ulx3s_sdram_pads sdram_pads (
		.clk(aclk), .command(command), .bank(bank), .address(address), .mask(mask),
		.drive(drive), .dq_out(dq_out), .dq_in(dq_in), .sdram_clk(sdram_clk),
		.sdram_command(sdram_command), .sdram_ba(sdram_ba), .sdram_a(sdram_a),
		.sdram_dqm(sdram_dqm), .sdram_d(sdram_d)
	);
endmodule

`default_nettype wire
