// SPDX-License-Identifier: GPL-2.0-only
//
// What both cores share: registers, the ADCs' latency, framing, flow control,
// and every crossing between the bus's clock and the sensor's.

`include "opto_defines.vh"

module opto_capture #(
	parameter SENSOR = 0,
	parameter LIMIT = 0,
	parameter FIFO_ABITS = 9
) (
	`include "opto_bus_ports.vh"

	input wire clk,
	// Set once the settings are loaded. After it falls, busy holds STATUS up.
	output wire run,
	input wire busy,
	output wire [32 * `OPTO_NUM_SETTINGS - 1:0] settings,
	input wire [4:0] table_index,
	output wire [31:0] table_word,

	output wire ready,
	input wire start,
	output wire odd,
	// There is room for a line of line_words.
	input wire [15:0] line_words,
	output reg room = 0,
	input wire stalled,
	input wire light_cut,

	// These two go with the sensor's pins; samples comes ADC_LATENCY later.
	input wire sample,
	input wire finish,
	input wire [63:0] samples,
	// How many of its 16-bit lanes count: 1 << lanes_log2
	input wire [1:0] lanes_log2
);
	localparam DEPTH = 1 << FIFO_ABITS;
	// Words that may be on their way to the FIFO
	localparam [16:0] IN_FLIGHT = `OPTO_MAX_ADC_LATENCY + 16;

	wire [1:0] control, command, acknowledge;
	wire [4:0] setting_index;
	wire [31:0] setting;
	wire [63:0] data;
	wire [15:0] level;
	wire held, loaded, write, drained;
	reg [7:0] lingering = 0;

	opto_sync #(2) command_sync (.clk(clk), .in(control), .out(command));
	opto_sync #(2) status_sync (.clk(aclk), .in({held, lingering[7]}), .out(acknowledge));

	opto_regs #(.SENSOR(SENSOR), .LIMIT(LIMIT)) regs (
		.aclk(aclk), .aresetn(aresetn),
		.awaddr(s_axi_awaddr), .awvalid(s_axi_awvalid), .awready(s_axi_awready),
		.wdata(s_axi_wdata), .wstrb(s_axi_wstrb), .wvalid(s_axi_wvalid),
		.wready(s_axi_wready), .bresp(s_axi_bresp), .bvalid(s_axi_bvalid),
		.bready(s_axi_bready), .araddr(s_axi_araddr), .arvalid(s_axi_arvalid),
		.arready(s_axi_arready), .rdata(s_axi_rdata), .rresp(s_axi_rresp),
		.rvalid(s_axi_rvalid), .rready(s_axi_rready),
		.control(control), .status(acknowledge | {1'b0, !drained}),
		.setting_index(setting_index), .setting(setting),
		.table_index(table_index), .table_word(table_word)
	);

	reg [`OPTO_MAX_ADC_LATENCY - 1:0] sample_pipe = 0, finish_pipe = 0;
	reg [63:0] word = 0;
	reg [1:0] lane = 0;
	reg valid = 0, finished = 0;
	wire [5:0] tap = settings[32 * `OPTO_SET_ADC_LATENCY +: 6] - 6'd1;
	wire [1:0] next_lane = lane + (2'd1 << lanes_log2);

	assign run = command[0] && loaded;

	always @(posedge clk) begin
		// Let the FIFO's last write cross before STATUS falls.
		lingering <= command[0] || busy ? 8'hff : lingering << 1;
		room <= {1'b0, level} + {1'b0, line_words} + IN_FLIGHT <= DEPTH;

		sample_pipe <= {sample_pipe[`OPTO_MAX_ADC_LATENCY - 2:0], sample};
		finish_pipe <= {finish_pipe[`OPTO_MAX_ADC_LATENCY - 2:0], finish};
		finished <= finish_pipe[tap];
		valid <= sample_pipe[tap] && next_lane == 0;

		if (sample_pipe[tap]) begin
			lane <= next_lane;
			case (lanes_log2)
			0: word <= {samples[15:0], word[63:16]};
			1: word <= {samples[31:0], word[63:32]};
			default: word <= samples;
			endcase
		end

		if (!run) begin
			sample_pipe <= 0;
			finish_pipe <= 0;
			lane <= 0;
		end
	end

	opto_framer #(.SENSOR(SENSOR), .DEPTH(DEPTH)) framer (
		.clk(clk), .run(command[0]), .hold(command[1]), .held(held),
		.setting_index(setting_index), .setting(setting), .settings(settings),
		.loaded(loaded), .ready(ready), .start(start), .valid(valid), .word(word),
		.finish(finished), .stalled(stalled), .light_cut(light_cut), .odd(odd),
		.level(level), .write(write), .data(data)
	);

	opto_fifo #(.ABITS(FIFO_ABITS)) fifo (
		.clk(clk), .write(write), .data(data), .level(level),
		.aclk(aclk), .discard(!control[0]), .drained(drained),
		.tdata(m_axis_tdata), .tvalid(m_axis_tvalid), .tready(m_axis_tready)
	);
endmodule
