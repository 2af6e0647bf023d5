// SPDX-License-Identifier: GPL-2.0-only
//
// What both cores share: registers, the fail-safe, framing, flow control, and every
// crossing between the bus's clock and the sensor's.

`default_nettype none
`include "opto_defines.vh"

module opto_capture #(
	parameter [15:0] SENSOR = 0,
	// What the registers of these names read
	parameter LIMIT = 0,
	parameter FEATURES = 0,
	// The FIFO holds 2 ** FIFO_ABITS words, which must be more than a line.
	parameter FIFO_ABITS = 9
) (
	`include "opto_bus_ports.vh"

	input wire clk,
	input wire clock_lost,
	// Asynchronous; while it is high, the reader counts as not caught up.
	input wire backlog,
	// See opto_failsafe.v.
	output wire reset,
	output wire kill,

	// Set once the settings are loaded. After it falls, busy holds STATUS up.
	output wire run,
	input wire busy,
	output wire [32 * `OPTO_NUM_SETTINGS - 1:0] settings,
	output wire [7:0] adc_clock,
	input wire [4:0] table_index,
	output wire [31:0] table_word,

	// The reader has the last frame, so that ready is high or will be within 40 ticks.
	output wire caught_up,
	// A frame may start now.
	output wire ready,
	// There is room for a line of line_words.
	input wire [15:0] line_words,
	output reg room = 0,

	// See opto_framer.v.
	input wire start,
	input wire stamp,
	input wire [39:0] exposure,
	input wire [2:0] events,
	output wire odd,
	input wire valid,
	input wire [63:0] word,
	input wire finished
);
	localparam [16:0] DEPTH = 1 << FIFO_ABITS;
	// Words that may be on their way to the FIFO: from the ADCs, and from the framer
	localparam [16:0] SAMPLES_IN_FLIGHT = `OPTO_MAX_ADC_LATENCY + 16, FRAMING_IN_FLIGHT = 8;
	localparam [15:0] NEARLY_EMPTY = 32;

	// What is named after the bus is on aclk.
	wire bus_run, bus_hold, bus_running, bus_held, may_run, hold;
	wire [4:0] setting_index;
	wire [31:0] setting, bus_ticks;
	wire [63:0] data, ticks;
	wire [15:0] level;
	wire fault, starting, held, loaded, steady, idle, write, drained, backlogged;
	reg [7:0] lingering = 0;

	wire enabled = may_run && !reset;

	assign run = enabled && loaded;
	assign adc_clock = settings[32 * `OPTO_SET_ADC_CLOCK +: 8];
	assign caught_up = idle && level < NEARLY_EMPTY && !backlogged;
	assign ready = caught_up && steady;

	// STATUS keeps RUN until the FIFO's last write has crossed.
	always @(posedge clk)
		if (reset)
			lingering <= 0;
		else if (enabled || busy)
			lingering <= 8'hff;
		else
			lingering <= lingering << 1;

	always @(posedge clk)
		if (reset)
			room <= 0;
		else
			room <= {1'b0, level} + {1'b0, line_words} + SAMPLES_IN_FLIGHT <= DEPTH;

	opto_sync #(2) command_sync (.clk(clk), .in({bus_hold, bus_run}), .out({hold, may_run}));
	opto_sync backlog_sync (.clk(clk), .in(backlog), .out(backlogged));
	// With clk stopped, lingering stands still, but reset rises.
	opto_sync #(2) status_sync (
		.clk(aclk), .in({held, lingering[7] && !reset}), .out({bus_held, bus_running})
	);

	opto_failsafe failsafe (
		.aclk(aclk), .aresetn(aresetn), .clock_lost(clock_lost), .start(starting),
		.fault(fault), .clk(clk), .reset(reset), .kill(kill)
	);

	opto_regs #(.SENSOR({16'd0, SENSOR}), .LIMIT(LIMIT), .FEATURES(FEATURES)) regs (
		.aclk(aclk), .aresetn(aresetn),
		.awaddr(s_axi_awaddr), .awvalid(s_axi_awvalid), .awready(s_axi_awready),
		.wdata(s_axi_wdata), .wstrb(s_axi_wstrb), .wvalid(s_axi_wvalid),
		.wready(s_axi_wready), .bresp(s_axi_bresp), .bvalid(s_axi_bvalid),
		.bready(s_axi_bready), .araddr(s_axi_araddr), .arvalid(s_axi_arvalid),
		.arready(s_axi_arready), .rdata(s_axi_rdata), .rresp(s_axi_rresp),
		.rvalid(s_axi_rvalid), .rready(s_axi_rready),
		.fault(fault), .start(starting), .ticks(bus_ticks),
		.run(bus_run), .hold(bus_hold), .running(bus_running || !drained), .held(bus_held),
		.setting_index(setting_index), .setting(setting),
		.table_index(table_index), .table_word(table_word)
	);

	opto_settings in_force (
		.clk(clk), .run(enabled), .hold(hold), .held(held), .between_frames(idle),
		.index(setting_index), .setting(setting), .settings(settings), .loaded(loaded),
		.steady(steady)
	);

	opto_ticks counter (
		.clk(clk), .reset(!enabled), .ticks(ticks), .aclk(aclk), .bus_ticks(bus_ticks)
	);

	opto_framer #(.SENSOR(SENSOR)) framer (
		.clk(clk), .reset(!enabled), .settings(settings), .idle(idle), .start(start),
		.ticks(ticks), .stamp(stamp), .exposure(exposure), .valid(valid), .word(word),
		.finish(finished), .events(events), .odd(odd),
		.has_space({1'b0, level} + FRAMING_IN_FLIGHT < DEPTH), .write(write), .data(data)
	);

	opto_fifo #(.ABITS(FIFO_ABITS)) fifo (
		.clk(clk), .reset(reset), .write(write), .data(data), .level(level),
		.aclk(aclk), .discard(!bus_run), .drained(drained),
		.tdata(m_axis_tdata), .tvalid(m_axis_tvalid), .tready(m_axis_tready)
	);
endmodule

`default_nettype wire
