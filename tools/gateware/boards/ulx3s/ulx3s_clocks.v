// SPDX-License-Identifier: GPL-2.0-only
//
// Every clock, from the ULX3S's 25 MHz through one PLL.

`default_nettype none

module ulx3s_clocks #(
	// Both divide 800, and four times the sensor's rate does too.
	parameter BUS_CLOCK_MHZ = 100,
	parameter SENSOR_CLOCK_MHZ = 40
) (
	input wire clk_25mhz,
	output wire aclk,
	output wire clk,
	// Four times clk, and in phase with it
	output wire fast_clk,
	// Clock_lost is asynchronous. Reset rises with it, and falls in step with aclk.
	output wire clock_lost,
	output wire reset
);
	localparam VCO_MHZ = 800;
	localparam BUS_DIVIDER = VCO_MHZ / BUS_CLOCK_MHZ;
	localparam SENSOR_DIVIDER = VCO_MHZ / SENSOR_CLOCK_MHZ;
	localparam FAST_DIVIDER = SENSOR_DIVIDER / 4;

	reg [3:0] resetting = 4'hf;
	wire locked;

	assign clock_lost = !locked;
	assign reset = resetting[3];

	// A coarse phase of one less than the divider is no shift.
	(* FREQUENCY_PIN_CLKI = "25", ICP_CURRENT = "12", LPF_RESISTOR = "8" *)
	(* MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
	EHXPLLL #(
		.CLKI_DIV(1), .CLKFB_DIV(BUS_CLOCK_MHZ / 25), .FEEDBK_PATH("CLKOP"),
		.CLKOP_ENABLE("ENABLED"), .CLKOP_DIV(BUS_DIVIDER), .CLKOP_CPHASE(BUS_DIVIDER - 1),
		.CLKOS_ENABLE("ENABLED"), .CLKOS_DIV(FAST_DIVIDER), .CLKOS_CPHASE(FAST_DIVIDER - 1),
		.CLKOS2_ENABLE("ENABLED"), .CLKOS2_DIV(SENSOR_DIVIDER),
		.CLKOS2_CPHASE(SENSOR_DIVIDER - 1)
	) pll (
		.CLKI(clk_25mhz), .CLKFB(aclk), .RST(1'b0), .STDBY(1'b0),
		.CLKOP(aclk), .CLKOS(fast_clk), .CLKOS2(clk), .LOCK(locked)
	);

	always @(posedge aclk or posedge clock_lost)
		if (clock_lost)
			resetting <= 4'hf;
		else
			resetting <= resetting << 1;
endmodule

`default_nettype wire
