// SPDX-License-Identifier: GPL-2.0-only
//
// Puts a core on an SPI bus. The core's stream is packed into a ring in SDRAM at the
// sensor's pace, and the host drains that at its own. include/opto/link.h has the protocol.

`default_nettype none
`include "opto_defines.vh"

module opto_spi_bridge #(
	// The rate of aclk, and that of the core's clk, which the host is told
	parameter BUS_CLOCK_MHZ = 100,
	parameter SENSOR_CLOCK_HZ = 40000000,
	// See opto_sdram.v.
	parameter SDRAM_READ_LATENCY = 6
) (
	input wire aclk,
	input wire reset,

	input wire sck,
	input wire cs_n,
	input wire mosi,
	output wire miso,
	// The ring has something to fetch.
	output wire data_ready,

	// To the ports of the same names of a core
	`include "opto_bus_master_ports.vh"
	output wire backlog,

	// See opto_sdram.v.
	output wire [2:0] sdram_command,
	output wire [1:0] sdram_bank,
	output wire [12:0] sdram_address,
	output wire sdram_mask,
	output wire sdram_drive,
	output wire [15:0] sdram_dq_out,
	input wire [15:0] sdram_dq_in
);
	localparam [11:0] FRAME_BYTES = `OPTO_REG_SETTINGS + 4 * `OPTO_SET_FRAME_BYTES;

	wire selected, received, arrived, intact, heard, timed_out;
	wire may_fetch, may_acknowledge, fetch, acknowledge, ring_has_room, queue_has_room;
	wire sample_valid, sample_ready, page_ends, word_valid, word_is_last, packet_ends;
	wire block_is_pattern, block_valid, block_ready, write_valid, write_ready;
	wire read_wanted, read_valid, read_ready, read_returns;
	wire [7:0] rx_byte, tx_byte, operation, tag, status, block_byte;
	wire [4:0] field_bits;
	wire [12:0] free_pages;
	wire [15:0] argument, block_bytes, sample, field, word, write_data, read_data;
	wire [23:0] read_address;
	wire [30:0] written;
	wire [31:0] value, result, head;
	/* verilator lint_off UNUSED */
	wire [31:0] tail;
	/* verilator lint_on UNUSED */

	reg resets_core = 1;
	// The bridge learns RUN and the frames' size from the host's writes to the core.
	reg running = 0;
	reg [19:0] frame_pages = 0;
	reg writes_control = 0, writes_frame_bytes = 0;

	assign aresetn = !resets_core;
	assign s_axi_awaddr = argument[11:0];
	assign s_axi_araddr = argument[11:0];
	assign s_axi_wdata = value;
	assign s_axi_wstrb = 4'hf;
	assign s_axi_bready = 1;
	assign s_axi_rready = 1;

	always @(posedge aclk)
		resets_core <= reset || timed_out;

	always @(posedge aclk) begin
		writes_control <= s_axi_bvalid && s_axi_awaddr == `OPTO_REG_CONTROL;
		writes_frame_bytes <= s_axi_bvalid && s_axi_awaddr == FRAME_BYTES;
	end

	always @(posedge aclk)
		if (reset || timed_out)
			running <= 0;
		else if (writes_control)
			running <= (value & `OPTO_CONTROL_RUN) != 0;

	always @(posedge aclk)
		if (writes_frame_bytes)
			frame_pages <= value[31:12];

	opto_watchdog #(.PERIODS(`OPTO_LINK_SILENCE_MS * 1000 * BUS_CLOCK_MHZ)) watchdog (
		.clk(aclk), .running(running), .heard(heard), .expired(timed_out)
	);

	opto_spi_port port (
		.sck(sck), .cs_n(cs_n), .mosi(mosi), .miso(miso), .clk(aclk), .selected(selected),
		.received(received), .rx_byte(rx_byte), .tx_byte(tx_byte)
	);

	opto_link_receiver receiver (
		.clk(aclk), .selected(selected), .received(received), .rx_byte(rx_byte),
		.arrived(arrived), .intact(intact), .operation(operation), .tag(tag),
		.argument(argument), .value(value)
	);

	opto_link_executor #(.SENSOR_CLOCK_HZ(SENSOR_CLOCK_HZ)) executor (
		.clk(aclk), .reset(reset), .timed_out(timed_out), .heard(heard),
		.arrived(arrived), .intact(intact), .operation(operation), .argument(argument),
		.status(status), .result(result),
		.awvalid(s_axi_awvalid), .awready(s_axi_awready), .wvalid(s_axi_wvalid),
		.wready(s_axi_wready), .bvalid(s_axi_bvalid), .bresp(s_axi_bresp),
		.arvalid(s_axi_arvalid), .arready(s_axi_arready), .rvalid(s_axi_rvalid),
		.rdata(s_axi_rdata), .may_fetch(may_fetch), .may_acknowledge(may_acknowledge),
		.fetch(fetch), .acknowledge(acknowledge), .block_bytes(block_bytes),
		.block_is_pattern(block_is_pattern)
	);

	opto_link_sender sender (
		.clk(aclk), .selected(selected), .received(received), .tx_byte(tx_byte),
		.status(status), .tag(tag), .value(result), .head(head), .block_bytes(block_bytes),
		.block_is_pattern(block_is_pattern), .block_valid(block_valid),
		.block_byte(block_byte), .block_ready(block_ready)
	);

	// A stop empties the ring, and the next capture starts at position 0.
	opto_ring ring (
		.clk(aclk), .reset(!running), .written({written, 1'b0}), .packet_ends(packet_ends),
		.position(value), .length(argument), .may_fetch(may_fetch),
		.may_acknowledge(may_acknowledge), .acknowledge(acknowledge), .head(head),
		.tail(tail), .has_data(data_ready), .has_room(ring_has_room), .free_pages(free_pages)
	);

	opto_backlog pace (
		.clk(aclk), .reset(!running), .frame_pages(frame_pages),
		.takes(m_axis_tvalid && m_axis_tready), .packet_ends(packet_ends), .head(head[31:3]),
		.tail(tail[31:3]), .has_data(data_ready), .free_pages(free_pages), .backlog(backlog)
	);

	opto_word_cutter cutter (
		.clk(aclk), .reset(!running),
		.tdata(m_axis_tdata), .tvalid(m_axis_tvalid), .tready(m_axis_tready),
		.valid(sample_valid), .ready(sample_ready), .sample(sample)
	);

	opto_pack_fields pack_fields (
		.clk(aclk), .reset(!running), .has_room(ring_has_room && queue_has_room),
		.sample_valid(sample_valid), .sample_ready(sample_ready), .sample(sample),
		.field(field), .field_bits(field_bits), .page_ends(page_ends)
	);

	opto_pack_words pack_words (
		.clk(aclk), .reset(!running), .field(field), .field_bits(field_bits),
		.page_ends(page_ends), .valid(word_valid), .word(word), .last(word_is_last)
	);

	opto_ring_writer writer (
		.clk(aclk), .reset(!running), .has_room(queue_has_room), .valid(word_valid),
		.word(word), .last(word_is_last), .write_valid(write_valid),
		.write_ready(write_ready), .position(written), .write_data(write_data),
		.packet_ends(packet_ends)
	);

	opto_ring_reader reader (
		.clk(aclk), .stop(!selected), .start(fetch), .first_address(value[24:1]),
		.read_wanted(read_wanted), .read_valid(read_valid), .read_ready(read_ready),
		.read_address(read_address), .read_returns(read_returns), .read_data(read_data),
		.valid(block_valid), .data(block_byte), .ready(block_ready)
	);

	opto_sdram #(.CLOCK_MHZ(BUS_CLOCK_MHZ), .READ_LATENCY(SDRAM_READ_LATENCY)) sdram (
		.clk(aclk), .reset(reset),
		.write_valid(write_valid), .write_ready(write_ready),
		.write_address(written[23:0]), .write_data(write_data),
		.read_wanted(read_wanted), .read_valid(read_valid), .read_ready(read_ready),
		.read_address(read_address), .read_returns(read_returns), .read_data(read_data),
		.command(sdram_command), .bank(sdram_bank), .address(sdram_address),
		.mask(sdram_mask), .drive(sdram_drive), .dq_out(sdram_dq_out), .dq_in(sdram_dq_in)
	);
endmodule

`default_nettype wire
