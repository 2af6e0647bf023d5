// SPDX-License-Identifier: GPL-2.0-only
// The FPGA's pins towards a KAI-29050's clock drivers and ADCs. They end a list of ports.
	// V1 to V4 from bit 0, then V1's third level
	output wire [4:0] v_bottom,
	output wire [4:0] v_top,
	output wire fdg,
	output wire sub,
	// Every H1S, and H1B of a and c; every H2S and H2SL, and H2B of a and c
	output wire h1,
	output wire h2,
	// H1B and H2B of b and d
	output wire h1b_right,
	output wire h2b_right,
	output wire reset_gate,
	output wire shp,
	output wire shd,
	output wire clamp,
	output wire blank,
	output wire line_sync,
	output wire frame_sync,
	input wire trigger,
	output wire armed,
	output wire exposing,
	inout wire adc_clock,
	// Outputs a and b; c and d
	input wire [13:0] adc0,
	input wire [13:0] adc1
