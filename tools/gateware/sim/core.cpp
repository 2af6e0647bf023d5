// SPDX-License-Identifier: GPL-2.0-only

#include "Vkai29050_core.h"
#include "Vkai29050_v1_0_core.h"
#include "Vmlx75024_core.h"
#include "Vmlx75024_v1_0_core.h"

#include "core.h"

namespace {

// With a version 1.0 core, the board has to clock the ADCs.
const uint8_t BOARD_ADC_CLOCK = 0x0f;

template <class Verilated> void drive_inputs(Verilated &v, const pins &p)
{
	v.adc = p.adc;
	v.trigger = p.trigger;
	v.clock_lost = p.clock_lost;
	v.backlog = 0;
}

void drive_inputs(Vmlx75024_v1_0_core &v, const pins &p)
{
	v.adc = p.adc;
}

void drive_inputs(Vkai29050_v1_0_core &v, const pins &p)
{
	v.adc = p.adc;
	v.trigger = p.trigger;
}

template <class Verilated> mlx75024_pins tof_pins(const Verilated &v)
{
	return { v.row, v.column, v.latch_enable, v.pixelflush, v.core_reset, v.shutter, v.cs,
		 v.dmix0, v.dmix1, v.light };
}

template <class Verilated> kai29050_pins ccd_pins(const Verilated &v)
{
	return { { v.h1s, v.h1b, v.h2s, v.h2b, v.h2sl, v.reset_gate },
		 { v.v_bottom, v.v_top, v.fdg, v.sub }, v.shp, v.shd };
}

template <class Verilated> void read_board_pins(const Verilated &v, pins &p)
{
	p.kill = v.kill;
	p.armed = v.armed;
	p.adc_clock = v.adc_clock;
}

void read_outputs(const Vmlx75024_core &v, pins &p)
{
	read_board_pins(v, p);
	p.tof = tof_pins(v);
	p.sync = v.sync;
}

void read_outputs(const Vkai29050_core &v, pins &p)
{
	read_board_pins(v, p);
	p.ccd = ccd_pins(v);
	p.ccd.clamp = v.clamp;
	p.ccd.blank = v.blank;
	p.ccd.line_sync = v.line_sync;
	p.ccd.frame_sync = v.frame_sync;
	p.ccd.exposing = v.exposing;
}

void read_outputs(const Vmlx75024_v1_0_core &v, pins &p)
{
	p.tof = tof_pins(v);
	p.adc_clock = BOARD_ADC_CLOCK;
}

void read_outputs(const Vkai29050_v1_0_core &v, pins &p)
{
	p.ccd = ccd_pins(v);
	p.adc_clock = BOARD_ADC_CLOCK;
}

template <class Verilated> struct instance : core {
	VerilatedContext context;
	Verilated v { &context };

	instance() : core()
	{
		clock = step;
		destroy = [](core *c) { delete static_cast<instance *>(c); };
	}

	static void step(core *c, int edges)
	{
		Verilated &v = static_cast<instance *>(c)->v;
		struct bus &b = c->bus;

		v.aresetn = b.aresetn;
		v.s_axi_awaddr = b.address;
		v.s_axi_araddr = b.address;
		v.s_axi_wdata = b.wdata;
		v.s_axi_wstrb = b.wstrb;
		v.s_axi_awvalid = b.awvalid;
		v.s_axi_wvalid = b.wvalid;
		v.s_axi_bready = b.bready;
		v.s_axi_arvalid = b.arvalid;
		v.s_axi_rready = b.rready;
		v.m_axis_tready = b.tready;
		drive_inputs(v, c->pins);

		v.aclk = 0;
		v.clk = 0;
		v.eval_step();
		v.aclk = !!(edges & EDGE_BUS);
		v.clk = !!(edges & EDGE_SENSOR);
		v.eval_step();

		b.awready = v.s_axi_awready;
		b.wready = v.s_axi_wready;
		b.bvalid = v.s_axi_bvalid;
		b.bresp = v.s_axi_bresp;
		b.arready = v.s_axi_arready;
		b.rvalid = v.s_axi_rvalid;
		b.rdata = v.s_axi_rdata;
		b.tvalid = v.m_axis_tvalid;
		b.tdata = v.m_axis_tdata;
		read_outputs(v, c->pins);
	}
};

}

core *mlx75024_core_create(void)
{
	return new instance<Vmlx75024_core>;
}

core *kai29050_core_create(void)
{
	return new instance<Vkai29050_core>;
}

core *mlx75024_v1_0_core_create(void)
{
	return new instance<Vmlx75024_v1_0_core>;
}

core *kai29050_v1_0_core_create(void)
{
	return new instance<Vkai29050_v1_0_core>;
}
