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
	// The CPU is setting RUN, which was clear.
	output wire start,
	input wire [31:0] ticks,
	// Run falls at a fault too. Running and held tell that these two have taken effect.
	output reg run = 0,
	output reg hold = 0,
	input wire running,
	input wire held,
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
	// RUN as the CPU wrote it. It has no reset, so that only the CPU can end a fault.
	reg run_asked = 0;
	reg was_running = 0;

	wire to_control = awaddr == `OPTO_REG_CONTROL;
	wire to_hold = awaddr == `OPTO_REG_HOLD;
	wire to_settings = awaddr[11:7] == SETTINGS[11:7];
	wire to_table = awaddr[11:7] == TABLE[11:7];
	// The table drives the vertical clocks until the core has finished stopping.
	wire table_in_use = run || was_running;
	wire refused = !(&wstrb) || (to_table && table_in_use);
	wire write = accept && !refused;
	wire faulted = run_asked && !run;

	assign awready = accept;
	assign wready = accept;
	assign arready = !rvalid;
	assign rresp = OKAY;
	assign start = write && to_control && wdata[0] && !run_asked;
	assign setting = settings[setting_index];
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

	always @(posedge aclk)
		if (write && to_control)
			run_asked <= wdata[0];

	always @(posedge aclk or posedge fault)
		if (fault)
			run <= 0;
		else if (start)
			run <= 1;
		else if (write && to_control && !wdata[0])
			run <= 0;

	always @(posedge aclk)
		if (!aresetn)
			hold <= 0;
		else if (write && to_hold)
			hold <= wdata[0];

	always @(posedge aclk)
		was_running <= run || running;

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
			`OPTO_REG_STATUS: rdata <= {29'd0, faulted, held, running};
			`OPTO_REG_LIMIT: rdata <= LIMIT;
			`OPTO_REG_CONTROL: rdata <= {31'd0, run_asked};
			`OPTO_REG_FEATURES: rdata <= FEATURES;
			`OPTO_REG_TICKS: rdata <= ticks;
			`OPTO_REG_HOLD: rdata <= {31'd0, hold};
			default: rdata <= 0;
			endcase

`ifdef PROVE_SAFE_LEVELS
	// RUN as the bus shows it, and whether a fault has come since it was set
	reg f_asked = 0, f_struck = 0;

	always @(posedge aclk)
		if (awready && awaddr == `OPTO_REG_CONTROL && &wstrb)
			f_asked <= wdata[0];

	always @(posedge aclk or posedge fault)
		if (fault)
			f_struck <= 1;
		else if (!f_asked)
			f_struck <= 0;

	always @* begin
		// opto_failsafe.v shows that the pins stay low until a start.
		if (f_asked && f_struck)
			assert(!run && !start);
		// The invariants below carry the induction.
		assert(run_asked == f_asked);
	end
`endif

`ifdef PROVE_REGISTER_BUS
	// Requests that have been taken and not yet answered, and how long a write has waited
	reg [1:0] f_writes = 0, f_reads = 0, f_waited = 0;
	reg f_offers = 0, f_holds_b = 0, f_holds_r = 0, f_was_in_use = 0;
	reg [1:0] f_bresp = 0;
	reg [31:0] f_rdata = 0, f_step = 0;
	(* anyconst *) wire [4:0] f_index;

	always @(posedge aclk) begin
		f_writes <= aresetn ? f_writes + (awvalid && awready) - (bvalid && bready) : 0;
		f_reads <= aresetn ? f_reads + (arvalid && arready) - (rvalid && rready) : 0;
		f_waited <= aresetn && awvalid && wvalid && !awready && !bvalid ? f_waited + 1 : 0;
		f_offers <= aresetn && awvalid && wvalid && !awready;
		f_holds_b <= aresetn && bvalid && !bready;
		f_holds_r <= aresetn && rvalid && !rready;
		f_bresp <= bresp;
		f_rdata <= rdata;
		f_was_in_use <= run;
		f_step <= steps[f_index];
	end

	always @* begin
		// A master keeps up what it offers until that is taken.
		if (f_offers)
			assume(awvalid && wvalid);

		// Address and data are taken together, and soon.
		assert(awready == wready && (!awready || (awvalid && wvalid)));
		assert(f_waited <= 1);
		// Each request gets one answer, which stands until it is taken.
		assert(f_writes == bvalid && f_reads == rvalid);
		if (f_holds_b)
			assert(bvalid && bresp == f_bresp);
		if (f_holds_r)
			assert(rvalid && rdata == f_rdata);
		// No write changes the table under a running core.
		if (f_was_in_use)
			assert(steps[f_index] == f_step);
		// The invariants below carry the induction.
		assert(!accept || !bvalid);
	end
`endif
endmodule

`default_nettype wire
