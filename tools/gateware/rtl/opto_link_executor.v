// SPDX-License-Identifier: GPL-2.0-only
//
// Judges each command of the SPI link, and has the core's registers or the ring carry it
// out. Its status and value stand within 16 periods of clk, well inside the gap.

`default_nettype none
`include "opto_defines.vh"

module opto_link_executor #(
	// What OPEN answers
	parameter SENSOR_CLOCK_HZ = 0
) (
	input wire clk,
	input wire reset,
	// The watchdog has stopped the core.
	input wire timed_out,
	// A good command has come.
	output reg heard = 0,

	// See opto_link_receiver.v.
	input wire arrived,
	input wire intact,
	input wire [7:0] operation,
	input wire [15:0] argument,

	output reg [7:0] status = 0,
	output reg [31:0] result = 0,

	// An AXI4-Lite master that is always ready for responses. The command's argument and
	// value are the address and the data.
	output reg awvalid = 0,
	input wire awready,
	output reg wvalid = 0,
	input wire wready,
	input wire bvalid,
	input wire [1:0] bresp,
	output reg arvalid = 0,
	input wire arready,
	input wire rvalid,
	input wire [31:0] rdata,

	// See opto_ring.v.
	input wire may_fetch,
	input wire may_acknowledge,
	output reg fetch = 0,
	output reg acknowledge = 0,
	// The length of the block that follows the reply, or 0
	output reg [15:0] block_bytes = 0,
	// That block is the test pattern, and not from the ring.
	output reg block_is_pattern = 0
);
	localparam [7:0] DONE = `OPTO_LINK_DONE, BAD_CRC = `OPTO_LINK_BAD_CRC;
	localparam [7:0] CLOSED = `OPTO_LINK_CLOSED, TIMED_OUT = `OPTO_LINK_TIMED_OUT;
	localparam [7:0] REFUSED = `OPTO_LINK_REFUSED;

	// DONE while the link is open, or else why it is not
	reg [7:0] link_status = CLOSED;
	reg opens = 0, reads = 0, writes = 0, fetches = 0, acknowledges = 0, tests = 0;
	reg allowed = 0, accepted = 0;

	wire is_register = argument[15:12] == 0 && argument[1:0] == 0;
	wire is_open = link_status == DONE;

	// A command's fields come before its CRC, so all of this is ready when it has arrived.
	always @(posedge clk) begin
		opens <= operation == `OPTO_LINK_OPEN;
		reads <= operation == `OPTO_LINK_READ && is_register;
		writes <= operation == `OPTO_LINK_WRITE && is_register;
		fetches <= operation == `OPTO_LINK_FETCH && may_fetch;
		acknowledges <= operation == `OPTO_LINK_ACKNOWLEDGE && may_acknowledge;
		tests <= operation == `OPTO_LINK_PATTERN;
		allowed <= opens || reads || writes || fetches || acknowledges || tests;
	end

	always @(posedge clk)
		accepted <= !reset && arrived && intact && allowed && (is_open || opens || tests);

	always @(posedge clk)
		if (reset)
			link_status <= CLOSED;
		else if (timed_out)
			link_status <= TIMED_OUT;
		else if (accepted && opens)
			link_status <= DONE;

	always @(posedge clk)
		if (arrived && !intact)
			status <= BAD_CRC;
		else if (accepted)
			status <= DONE;
		else if (arrived && !is_open)
			status <= link_status;
		else if (arrived || (bvalid && bresp != 0))
			status <= REFUSED;

	always @(posedge clk)
		if (arrived)
			result <= 0;
		else if (accepted && opens)
			result <= SENSOR_CLOCK_HZ;
		else if (rvalid)
			result <= rdata;

	always @(posedge clk) begin
		heard <= accepted;
		fetch <= accepted && fetches;
		acknowledge <= accepted && acknowledges;
	end

	always @(posedge clk)
		if (arrived)
			block_bytes <= 0;
		else if (accepted && (fetches || tests))
			block_bytes <= argument;

	always @(posedge clk)
		if (accepted)
			block_is_pattern <= tests;

	always @(posedge clk)
		if (reset || timed_out) begin
			awvalid <= 0;
			wvalid <= 0;
			arvalid <= 0;
		end else if (accepted) begin
			awvalid <= writes;
			wvalid <= writes;
			arvalid <= reads;
		end else begin
			awvalid <= awvalid && !awready;
			wvalid <= wvalid && !wready;
			arvalid <= arvalid && !arready;
		end

`ifdef PROVE_LINK
	// Whether an intact OPEN has come since the last reset or time-out, and the last
	// command was intact. A command's fields stand from before it arrives until it has acted.
	reg f_opened = 0, f_intact = 0;
	reg [2:0] f_arrived = 0;
	reg [1:0] f_steady = 0;
	reg [7:0] f_operation = 0;

	always @(posedge clk) begin
		f_arrived <= {f_arrived[1:0], arrived};
		f_operation <= operation;
		f_steady <= operation != f_operation ? 0 : f_steady + (f_steady < 3);

		if (arrived)
			f_intact <= intact;

		if (reset || timed_out)
			f_opened <= 0;
		else if (f_arrived[0] && f_intact && operation == `OPTO_LINK_OPEN)
			f_opened <= 1;
	end

	// These are what a command can do, all two clocks after it has arrived.
	reg f_had_request = 0;
	reg [1:0] f_open_before = 0;
	wire f_requests = awvalid || wvalid || arvalid;
	wire f_acts = fetch || acknowledge || (f_requests && !f_had_request);

	always @(posedge clk) begin
		f_had_request <= f_requests;
		f_open_before <= {f_open_before[0], f_opened};
	end

	always @* begin
		if (arrived)
			assume(f_steady == 3 && f_arrived == 0);
		if (arrived || f_arrived != 0)
			assume(operation == f_operation);

		// Nothing acts, or feeds the watchdog, but an intact command on an open link.
		if (f_acts || heard)
			assert(f_arrived[1] && f_intact);
		if (f_acts)
			assert(f_open_before[1]);
		// A command does only what its operation says.
		if (fetch)
			assert(operation == `OPTO_LINK_FETCH);
		if (acknowledge)
			assert(operation == `OPTO_LINK_ACKNOWLEDGE);
		if (awvalid && !f_had_request)
			assert(operation == `OPTO_LINK_WRITE);
		// The invariants below carry the induction.
		assert(!is_open || f_opened);
	end
`endif
endmodule

`default_nettype wire
