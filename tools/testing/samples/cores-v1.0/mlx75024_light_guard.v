// SPDX-License-Identifier: GPL-2.0-only
//
// Limits the illumination, with no input from any register: over any stretch
// of time it pulses for at most DUTY_PERCENT of it, plus BURST_TICKS. Not even
// a reset refills the budget.

module mlx75024_light_guard #(
	parameter DUTY_PERCENT = 50,
	parameter BURST_TICKS = 210000
) (
	input wire clk,
	input wire wanted,
	output wire allowed
);
	localparam [31:0] COST = 100 - DUTY_PERCENT, FULL = COST * BURST_TICKS;

	reg [31:0] budget = 0;
	// Once cut, it stays off until the integration ends.
	reg tripped = 0;

	assign allowed = wanted && !tripped && budget >= COST;

	always @(posedge clk) begin
		tripped <= wanted && !allowed;
		if (allowed)
			budget <= budget - COST;
		else if (budget + DUTY_PERCENT <= FULL)
			budget <= budget + DUTY_PERCENT;
	end
endmodule
