// SPDX-License-Identifier: GPL-2.0-only
//
// The AXI4-Lite port. Settings and table are write-only memories whose other
// port is in the sensor's domain, which reads them only while they stand still:
// the settings while HOLD is clear, the table while RUN is set.

`include "opto_defines.vh"

module opto_regs #(
	parameter SENSOR = 0,
	parameter LIMIT = 0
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

	output reg [1:0] control = 0,
	input wire [1:0] status,
	input wire [4:0] setting_index,
	output wire [31:0] setting,
	input wire [4:0] table_index,
	output wire [31:0] table_word
);
	localparam [11:0] SETTINGS = `OPTO_REG_SETTINGS, TABLE = `OPTO_REG_TABLE;
	localparam [1:0] OKAY = 0, SLVERR = 2;

	reg [31:0] settings [0:31];
	reg [31:0] steps [0:`OPTO_TABLE_WORDS - 1];
	reg accept = 0;

	assign awready = accept;
	assign wready = accept;
	assign arready = !rvalid;
	assign rresp = OKAY;
	assign setting = settings[setting_index];
	assign table_word = steps[table_index];

	always @(posedge aclk) begin
		accept <= awvalid && wvalid && !accept && !bvalid;
		if (bready)
			bvalid <= 0;

		if (accept) begin
			bvalid <= 1;
			bresp <= &wstrb ? OKAY : SLVERR;
			if (&wstrb && awaddr == `OPTO_REG_CONTROL)
				control <= wdata[1:0];
			if (&wstrb && awaddr[11:7] == SETTINGS[11:7])
				settings[awaddr[6:2]] <= wdata;
			if (&wstrb && awaddr[11:7] == TABLE[11:7])
				steps[awaddr[6:2]] <= wdata;
		end

		if (rready)
			rvalid <= 0;
		if (arvalid && arready) begin
			rvalid <= 1;
			case (araddr)
			`OPTO_REG_ID: rdata <= `OPTO_ID_BASE + SENSOR;
			`OPTO_REG_VERSION: rdata <= `OPTO_CORE_VERSION;
			`OPTO_REG_STATUS: rdata <= {30'd0, status};
			`OPTO_REG_LIMIT: rdata <= LIMIT;
			`OPTO_REG_CONTROL: rdata <= {30'd0, control};
			default: rdata <= 0;
			endcase
		end

		if (!aresetn) begin
			accept <= 0;
			bvalid <= 0;
			rvalid <= 0;
			control <= 0;
		end
	end
endmodule
