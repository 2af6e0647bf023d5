// SPDX-License-Identifier: GPL-2.0-only
//
// Collects the command at the start of an exchange, and checks its CRC.

`default_nettype none
`include "opto_defines.vh"

module opto_link_receiver (
	input wire clk,

	// See opto_spi_port.v.
	input wire selected,
	input wire received,
	input wire [7:0] rx_byte,

	// Arrived is a pulse. The rest holds from then until the next exchange begins.
	output reg arrived = 0,
	output reg intact = 0,
	output wire [7:0] operation,
	output wire [7:0] tag,
	output wire [15:0] argument,
	output wire [31:0] value
);
	localparam [3:0] COMMAND_BYTES = `OPTO_LINK_COMMAND_BYTES;
	localparam [3:0] FIELD_BYTES = COMMAND_BYTES - `OPTO_LINK_CRC_BYTES;
	// The CRC of any bytes that end with their own CRC
	localparam [31:0] RESIDUE = 32'h2144df1c;

	reg [3:0] count = 0;
	reg [63:0] fields = 0;
	reg complete = 0;
	wire [31:0] crc;

	wire takes = received && count != COMMAND_BYTES;

	assign {value, argument, tag, operation} = fields;

	opto_crc32 check (.clk(clk), .reset(!selected), .valid(takes), .data(rx_byte), .crc(crc));

	always @(posedge clk)
		if (!selected)
			count <= 0;
		else if (takes)
			count <= count + 1;

	always @(posedge clk)
		if (received && count < FIELD_BYTES)
			fields <= {rx_byte, fields[63:8]};

	always @(posedge clk) begin
		complete <= selected && takes && count == COMMAND_BYTES - 1;
		arrived <= complete;
	end

	always @(posedge clk)
		if (complete)
			intact <= crc == RESIDUE;
endmodule

`default_nettype wire
