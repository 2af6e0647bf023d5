// SPDX-License-Identifier: GPL-2.0-only
// Connects the ports of ulx3s_ports.vh to those of the same names.
		.clk_25mhz(clk_25mhz), .esp32_enable(esp32_enable), .spi_sck(spi_sck),
		.spi_cs_n(spi_cs_n), .spi_mosi(spi_mosi), .spi_miso(spi_miso),
		.data_ready(data_ready), .sdram_clk(sdram_clk), .sdram_cke(sdram_cke),
		.sdram_cs_n(sdram_cs_n), .sdram_command(sdram_command), .sdram_ba(sdram_ba),
		.sdram_a(sdram_a), .sdram_dqm(sdram_dqm), .sdram_d(sdram_d),
