// SPDX-License-Identifier: GPL-2.0-only
// The wires that opto_bus_connect.vh connects, for a module that has both ends of the bus.
	wire aclk, aresetn;
	wire s_axi_awvalid, s_axi_awready, s_axi_wvalid, s_axi_wready, s_axi_bvalid, s_axi_bready;
	wire s_axi_arvalid, s_axi_arready, s_axi_rvalid, s_axi_rready;
	wire m_axis_tvalid, m_axis_tready;
	wire [1:0] s_axi_bresp, s_axi_rresp;
	wire [3:0] s_axi_wstrb;
	wire [11:0] s_axi_awaddr, s_axi_araddr;
	wire [31:0] s_axi_wdata, s_axi_rdata;
	wire [63:0] m_axis_tdata;
