// SPDX-License-Identifier: GPL-2.0-only
//
// The AXI4-Lite port. Settings and table are write-only memories whose other
// port is in the sensor's domain, which reads them only while they stand still:
// the settings while HOLD is clear, the table while the core runs.

`default_nettype none
`include "opto_defines.vh"

module opto_regs #(
	parameter SENSOR = 0,
	// What the registers of these names read
	parameter LIMIT = 0,
	parameter FEATURES = 0
) (
	input wire aclk,
	input wire aresetn,
	input wire [11:0] awaddr,
	input wire awvalid,
	output wire awready,
	input wire [31:0] wdata,
	input wire [3:0] wstrb,
	input wire wvalid,
	output wire wready,
	output reg [1:0] bresp = 0,
	output reg bvalid = 0,
	input wire bready,
	input wire [11:0] araddr,
	input wire arvalid,
	output wire arready,
	output reg [31:0] rdata = 0,
	output wire [1:0] rresp,
	output reg rvalid = 0,
	input wire rready,

	input wire fault,
	output wire start,
	input wire [31:0] ticks,
	// HOLD and RUN, as the CPU wrote them and as they have taken effect
	output reg [1:0] control = 0,
	input wire [1:0] status,
	input wire [4:0] setting_index,
	output wire [31:0] setting,
	input wire [4:0] table_index,
	output wire [31:0] table_word
);
	localparam [11:0] SETTINGS = `OPTO_REG_SETTINGS, TABLE = `OPTO_REG_TABLE;
	localparam [1:0] OKAY = 0, SLVERR = 2;

	reg [31:0] settings [0:`OPTO_NUM_SETTINGS - 1];
	reg [31:0] steps [0:`OPTO_TABLE_WORDS - 1];
	reg accept = 0;
	reg extended = 0;
	reg was_running = 0;

	wire to_control = awaddr == `OPTO_REG_CONTROL;
	wire to_settings = awaddr[11:7] == SETTINGS[11:7];
	wire to_table = awaddr[11:7] == TABLE[11:7];
	// The table drives the vertical clocks until the core has finished stopping.
	wire table_in_use = control[0] || was_running;
	wire refused = !(&wstrb) || (to_table && table_in_use);
	wire write = accept && !refused;
	wire setting_counts = extended || setting_index < `OPTO_V1_SETTINGS;
	// EXTENDED reads back only beside RUN, so that a stopped core shows 0.
	wire [2:0] mode = {extended && control[0], 2'b00};

	assign awready = accept;
	assign wready = accept;
	assign arready = !rvalid;
	assign rresp = OKAY;
	assign start = write && to_control && wdata[0];
	assign setting = setting_counts ? settings[setting_index] : 0;
	assign table_word = steps[table_index];

	always @(posedge aclk)
		if (!aresetn)
			accept <= 0;
		else
			accept <= awvalid && wvalid && !accept && !bvalid;

	always @(posedge aclk)
		if (!aresetn)
			bvalid <= 0;
		else if (accept)
			bvalid <= 1;
		else if (bready)
			bvalid <= 0;

	always @(posedge aclk)
		if (accept)
			bresp <= refused ? SLVERR : OKAY;

	always @(posedge aclk or posedge fault)
		if (fault)
			control <= 0;
		else if (write && to_control)
			control <= wdata[1:0];

	// A stop leaves EXTENDED alone, since the core may be loading its settings just then.
	always @(posedge aclk)
		if (!aresetn)
			extended <= 0;
		else if (start)
			extended <= wdata[2];

	always @(posedge aclk)
		was_running <= control[0] || status[0];

	always @(posedge aclk)
		if (write && to_settings)
			settings[awaddr[6:2]] <= wdata;

	always @(posedge aclk)
		if (write && to_table)
			steps[awaddr[6:2]] <= wdata;

	always @(posedge aclk)
		if (!aresetn)
			rvalid <= 0;
		else if (arvalid && arready)
			rvalid <= 1;
		else if (rready)
			rvalid <= 0;

	always @(posedge aclk)
		if (arvalid && arready)
			case (araddr)
			`OPTO_REG_ID: rdata <= `OPTO_ID_BASE + SENSOR;
			`OPTO_REG_VERSION: rdata <= `OPTO_CORE_VERSION;
			`OPTO_REG_STATUS: rdata <= {29'd0, mode | {1'b0, status}};
			`OPTO_REG_LIMIT: rdata <= LIMIT;
			`OPTO_REG_CONTROL: rdata <= {29'd0, mode | {1'b0, control}};
			`OPTO_REG_FEATURES: rdata <= FEATURES | `OPTO_FEATURE_TICKS;
			`OPTO_REG_TICKS: rdata <= ticks;
			default: rdata <= 0;
			endcase
endmodule

`default_nettype wire
