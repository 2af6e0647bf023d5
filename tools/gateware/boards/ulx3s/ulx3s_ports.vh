// SPDX-License-Identifier: GPL-2.0-only
// The pins that both cameras' designs have; ulx3s.lpf places them.
	input wire clk_25mhz,
	output wire [1:0] esp32_enable,
	input wire spi_sck,
	input wire spi_cs_n,
	input wire spi_mosi,
	output wire spi_miso,
	output wire data_ready,
	output wire sdram_clk,
	output wire sdram_cke,
	output wire sdram_cs_n,
	// RAS, CAS and WE, from the highest bit down
	output wire [2:0] sdram_command,
	output wire [1:0] sdram_ba,
	output wire [12:0] sdram_a,
	output wire [1:0] sdram_dqm,
	inout wire [15:0] sdram_d,
