// SPDX-License-Identifier: GPL-2.0-only
//
// An SPI peripheral in mode 0, with the highest bit first. SCK clocks its shift registers,
// since it is too fast to be sampled, and whole bytes cross to clk.
//
// MISO changes on the rising edge on which the host takes the bit before. That gives the
// pads and wires a whole period, and their delay is the host's hold time.
//
// SCK may have half the rate of clk. CS must stay high for three periods of clk.

`default_nettype none

module opto_spi_port (
	input wire sck,
	input wire cs_n,
	input wire mosi,
	output reg miso = 0,

	input wire clk,
	// Selected falls only after the last byte has been received.
	output reg selected = 0,
	output reg received = 0,
	output reg [7:0] rx_byte = 0,
	// After byte n is received, tx_byte has ten periods of clk to become byte n + 2.
	input wire [7:0] tx_byte
);
	reg [2:0] bit_count = 0;
	reg [6:0] incoming = 0, outgoing = 0;
	reg [7:0] whole_byte = 0;
	// The toggle tells clk of each whole byte. Only its changes count, so it has no reset.
	reg toggle = 0, last_toggle = 0;
	reg selected_early = 0;
	wire toggle_seen, select_seen;

	wire last_bit = bit_count == 7;

	always @(posedge sck or posedge cs_n)
		if (cs_n)
			bit_count <= 0;
		else
			bit_count <= bit_count + 1;

	always @(posedge sck)
		incoming <= {incoming[5:0], mosi};

	always @(posedge sck)
		if (last_bit) begin
			whole_byte <= {incoming, mosi};
			toggle <= !toggle;
		end

	always @(posedge sck)
		if (last_bit)
			outgoing <= tx_byte[6:0];
		else
			outgoing <= outgoing << 1;

	// In its pad's own cell, this register leaves the host the most time.
	(* syn_useioff = 1 *)
	always @(posedge sck)
		miso <= last_bit ? tx_byte[7] : outgoing[6];

	opto_sync toggle_sync (.clk(clk), .in(toggle), .out(toggle_seen));
	opto_sync select_sync (.clk(clk), .in(!cs_n), .out(select_seen));

	always @(posedge clk) begin
		last_toggle <= toggle_seen;
		received <= toggle_seen != last_toggle;
	end

	always @(posedge clk)
		if (toggle_seen != last_toggle)
			rx_byte <= whole_byte;

	always @(posedge clk) begin
		selected_early <= select_seen;
		selected <= selected_early;
	end
endmodule

`default_nettype wire
