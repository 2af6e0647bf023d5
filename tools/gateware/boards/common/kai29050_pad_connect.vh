// SPDX-License-Identifier: GPL-2.0-only
// Connects the ports of kai29050_pad_ports.vh to those of the same names.
		.v_bottom(v_bottom), .v_top(v_top), .fdg(fdg), .sub(sub), .h1(h1), .h2(h2),
		.h1b_right(h1b_right), .h2b_right(h2b_right), .reset_gate(reset_gate),
		.shp(shp), .shd(shd), .clamp(clamp), .blank(blank), .line_sync(line_sync),
		.frame_sync(frame_sync), .trigger(trigger), .armed(armed), .exposing(exposing),
		.adc_clock(adc_clock), .adc0(adc0), .adc1(adc1)
