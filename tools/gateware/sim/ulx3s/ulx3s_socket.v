// SPDX-License-Identifier: GPL-2.0-only
//
// Holds either camera's whole ULX3S design, and gives the simulation its pins as plain
// inputs and outputs that are the same for both. wiring.c takes the sensor's apart again.

`default_nettype none
`include "opto_defines.vh"

module ulx3s_socket #(
	parameter SENSOR = `OPTO_SENSOR_MLX75024
) (
	// What the PLL gives
	input wire aclk,
	input wire fast_clk,
	input wire clk,
	input wire locked,

	input wire sck,
	input wire cs_n,
	input wire mosi,
	// A pull-up shows when the design lets go of MISO.
	output wire miso,
	output wire data_ready,

	output wire sdram_clk,
	output wire sdram_cke,
	// CS, RAS, CAS and WE
	output wire [3:0] sdram_command,
	output wire [1:0] sdram_ba,
	output wire [12:0] sdram_a,
	output wire [1:0] sdram_dqm,
	output wire [15:0] sdram_from_fpga,
	output wire fpga_drives,
	input wire [15:0] sdram_to_fpga,

	// The pins that carry patterns, with the ADCs' clock in bit 0, and those with a level a tick
	output wire [7:0] patterns,
	output wire [21:0] levels,
	output wire armed,
	input wire trigger,
	// The MLX75024's ADCs have only 12 bits.
	/* verilator lint_off UNUSED */
	input wire [13:0] adc0,
	input wire [13:0] adc1
	/* verilator lint_on UNUSED */
);
	wire clk_25mhz = 0, spi_sck = sck, spi_cs_n = cs_n, spi_mosi = mosi;
	/* verilator lint_off UNUSED */
	wire [1:0] esp32_enable;
	/* verilator lint_on UNUSED */
	wire adc_clock;
	tri1 spi_miso;
	wire [15:0] sdram_d;

	assign miso = spi_miso;
	assign patterns[0] = adc_clock;
	assign sdram_d = fpga_drives ? 16'bz : sdram_to_fpga;
	assign sdram_from_fpga = sdram_d;

	`define BOARD_PINS \
		.clk_25mhz(clk_25mhz), .esp32_enable(esp32_enable), .spi_sck(spi_sck), \
		.spi_cs_n(spi_cs_n), .spi_mosi(spi_mosi), .spi_miso(spi_miso), \
		.data_ready(data_ready), .sdram_clk(sdram_clk), .sdram_cke(sdram_cke), \
		.sdram_cs_n(sdram_command[3]), .sdram_command(sdram_command[2:0]), \
		.sdram_ba(sdram_ba), .sdram_a(sdram_a), .sdram_dqm(sdram_dqm), .sdram_d(sdram_d), \
		.trigger(trigger), .armed(armed), .adc_clock(adc_clock)

	generate
		if (SENSOR == `OPTO_SENSOR_MLX75024) begin : tof
			// The duty is that of the bare core in gateware.mk.
			mlx75024_ulx3s #(.DUTY_PERCENT(50)) fpga (
				`BOARD_PINS, .adc0(adc0[11:0]), .adc1(adc1[11:0]),
				.dmix0(patterns[1]), .dmix1(patterns[2]), .light(patterns[3]),
				.row(levels[7:0]), .column(levels[15:8]), .latch_enable(levels[16]),
				.pixelflush(levels[17]), .core_reset(levels[18]),
				.shutter(levels[19]), .cs(levels[20]), .sync(levels[21])
			);

			assign patterns[7:4] = 0;
			assign fpga_drives = !(&fpga.base.sdram_pads.floats);
		end else begin : ccd
			kai29050_ulx3s fpga (
				`BOARD_PINS, .adc0(adc0), .adc1(adc1),
				.h1(patterns[1]), .h2(patterns[2]), .h1b_right(patterns[3]),
				.h2b_right(patterns[4]), .reset_gate(patterns[5]), .shp(patterns[6]),
				.shd(patterns[7]), .v_bottom(levels[4:0]), .v_top(levels[9:5]),
				.fdg(levels[10]), .sub(levels[11]), .clamp(levels[12]),
				.blank(levels[13]), .line_sync(levels[14]), .frame_sync(levels[15]),
				.exposing(levels[16])
			);

			assign levels[21:17] = 0;
			assign fpga_drives = !(&fpga.base.sdram_pads.floats);
		end
	endgenerate
endmodule

`default_nettype wire
