// SPDX-License-Identifier: GPL-2.0-only

#include "Vkai29050_core.h"
#include "Vmlx75024_core.h"

#include "core.h"
#include "idle-registers.hpp"

namespace {

void read_own_pins(const Vmlx75024_core &v, pins &p)
{
	p.tof = { v.row, v.column, v.latch_enable, v.pixelflush, v.core_reset, v.shutter, v.cs,
		  v.dmix0, v.dmix1, v.light };
	p.sync = v.sync;
}

void read_own_pins(const Vkai29050_core &v, pins &p)
{
	p.ccd = { { v.h1s, v.h1b, v.h2s, v.h2b, v.h2sl, v.reset_gate },
		  { v.v_bottom, v.v_top, v.fdg, v.sub }, v.shp, v.shd,
		  v.clamp, v.blank, v.line_sync, v.frame_sync, v.exposing };
}

template <class Verilated> struct instance : core {
	VerilatedContext context;
	Verilated v { &context };

	instance() : core()
	{
		idle = find_idle_registers(context);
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
		v.adc = c->pins.adc;
		v.trigger = c->pins.trigger;
		v.clock_lost = c->pins.clock_lost;
		v.backlog = 0;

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
		c->pins.kill = v.kill;
		c->pins.armed = v.armed;
		c->pins.adc_clock = v.adc_clock;
		read_own_pins(v, c->pins);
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
