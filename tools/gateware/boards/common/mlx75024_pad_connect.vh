// SPDX-License-Identifier: GPL-2.0-only
// Connects the ports of mlx75024_pad_ports.vh to those of the same names.
		.row(row), .column(column), .latch_enable(latch_enable), .pixelflush(pixelflush),
		.core_reset(core_reset), .shutter(shutter), .cs(cs), .dmix0(dmix0), .dmix1(dmix1),
		.light(light), .trigger(trigger), .armed(armed), .sync(sync),
		.adc_clock(adc_clock), .adc0(adc0), .adc1(adc1)
