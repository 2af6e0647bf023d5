// SPDX-License-Identifier: GPL-2.0-only
// The other end of the ports of opto_bus_ports.vh, but for the clock.
	output wire aresetn,
	output wire [11:0] s_axi_awaddr,
	output wire s_axi_awvalid,
	input wire s_axi_awready,
	output wire [31:0] s_axi_wdata,
	output wire [3:0] s_axi_wstrb,
	output wire s_axi_wvalid,
	input wire s_axi_wready,
	input wire [1:0] s_axi_bresp,
	input wire s_axi_bvalid,
	output wire s_axi_bready,
	output wire [11:0] s_axi_araddr,
	output wire s_axi_arvalid,
	input wire s_axi_arready,
	input wire [31:0] s_axi_rdata,
	// A core never refuses a read.
	/* verilator lint_off UNUSED */
	input wire [1:0] s_axi_rresp,
	/* verilator lint_on UNUSED */
	input wire s_axi_rvalid,
	output wire s_axi_rready,
	input wire [63:0] m_axis_tdata,
	input wire m_axis_tvalid,
	output wire m_axis_tready,
