// SPDX-License-Identifier: GPL-2.0-only
//
// Both cores in a simulator that has unknown values: clk stops in mid-pulse, a reset
// comes and goes, and then clk returns. The cores get no reset before they start.

`timescale 1ns / 1ps
`include "opto_defines.vh"

module stopped_clock;
	reg aclk = 0, clk = 0, clk_runs = 1, aresetn = 1;
	reg [1:0] writing = 0;
	reg [11:0] address = 0;
	reg [31:0] value = 0;
	wire [1:0] accepted;
	wire [7:0] light, dmix0;
	wire [4:0] v_bottom;
	wire sub;
	integer i;

	localparam TOF = 0, CCD = 1;

	always #50 aclk = !aclk;
	always #12.5 if (clk_runs) clk = !clk;

	/* verilator lint_off PINMISSING */
	mlx75024_core tof (
		.aclk(aclk), .aresetn(aresetn), .s_axi_awaddr(address), .s_axi_wdata(value),
		.s_axi_awvalid(writing[TOF]), .s_axi_wvalid(writing[TOF]), .s_axi_wstrb(4'hf),
		.s_axi_awready(accepted[TOF]), .s_axi_bready(1'b1), .s_axi_araddr(12'd0),
		.s_axi_arvalid(1'b0), .s_axi_rready(1'b1), .m_axis_tready(1'b1), .clk(clk),
		.clock_lost(1'b0), .backlog(1'b0), .trigger(1'b0), .adc(64'd0),
		.light(light), .dmix0(dmix0)
	);

	kai29050_core ccd (
		.aclk(aclk), .aresetn(aresetn), .s_axi_awaddr(address), .s_axi_wdata(value),
		.s_axi_awvalid(writing[CCD]), .s_axi_wvalid(writing[CCD]), .s_axi_wstrb(4'hf),
		.s_axi_awready(accepted[CCD]), .s_axi_bready(1'b1), .s_axi_araddr(12'd0),
		.s_axi_arvalid(1'b0), .s_axi_rready(1'b1), .m_axis_tready(1'b1), .clk(clk),
		.clock_lost(1'b0), .backlog(1'b0), .trigger(1'b0), .adc(64'd0),
		.sub(sub), .v_bottom(v_bottom)
	);
	/* verilator lint_on PINMISSING */

	task write(input core, input [11:0] to, input [31:0] word);
		begin
			@(negedge aclk);
			address = to;
			value = word;
			writing[core] = 1;
			wait (accepted[core]);
			@(posedge aclk);
			#1 writing = 0;
		end
	endtask

	task set(input core, input [9:0] setting, input [31:0] word);
		write(core, `OPTO_REG_SETTINGS + {setting, 2'd0}, word);
	endtask

	task show(input [8 * 8 - 1:0] moment);
		$display("%0s %h %h %b %h", moment, light, dmix0, sub, v_bottom);
	endtask

	initial begin
		$display("duty %0d", tof.DUTY_PERCENT);

		for (i = 0; i < 2 * `OPTO_NUM_SETTINGS; i = i + 1)
			set(i[0], i[10:1], i[10:1] == `OPTO_SET_US_TICKS ? 1 : 0);

		set(TOF, `MLX75024_SET_INTEGRATION, 10000);
		set(TOF, `MLX75024_SET_DIVIDER, 8);
		write(TOF, `OPTO_REG_CONTROL, `OPTO_CONTROL_RUN);

		set(CCD, `OPTO_SET_US_TICKS, 40);
		set(CCD, `KAI29050_SET_EXPOSURE_LO, 100000);
		set(CCD, `KAI29050_SET_STEPS, 'h0101);
		write(CCD, `OPTO_REG_TABLE, 'h00100606);

		wait (light != 0);
		write(CCD, `OPTO_REG_CONTROL, `OPTO_CONTROL_RUN);
		wait (sub);
		wait (light == 8'hff && dmix0 == 8'hff);

		#1 clk_runs = 0;
		#1000 show("stopped");
		aresetn = 0;
		#1 show("reset");
		aresetn = 1;
		#10000 show("released");
		clk_runs = 1;
		#100000 show("clocked");
		$finish;
	end

	initial #5000000 $finish;
endmodule
