// SPDX-License-Identifier: GPL-2.0-only
// The FPGA's pins towards an MLX75024 and its ADCs. They end a list of ports.
	output wire [7:0] row,
	output wire [7:0] column,
	output wire latch_enable,
	output wire pixelflush,
	output wire core_reset,
	output wire shutter,
	output wire cs,
	output wire dmix0,
	output wire dmix1,
	output wire light,
	input wire trigger,
	output wire armed,
	output wire sync,
	inout wire adc_clock,
	// OUT0 and OUT1; OUT2 and OUT3
	input wire [11:0] adc0,
	input wire [11:0] adc1
