// SPDX-License-Identifier: GPL-2.0-only

#include "Vkai29050_ulx3s.h"
#include "Vmlx75024_ulx3s.h"

#include "../idle-registers.hpp"
#include "fpga.h"

namespace {

template <class Verilated> struct instance : fpga {
	VerilatedContext context;
	Verilated v { &context };

	instance() : fpga()
	{
		idle = find_idle_registers(context);
		settle = step;
		destroy = [](fpga *f) { delete static_cast<instance *>(f); };
	}

	static void step(fpga *f)
	{
		Verilated &v = static_cast<instance *>(f)->v;

		v.aclk = f->aclk;
		v.fast_clk = f->fast_clk;
		v.clk = f->clk;
		v.locked = f->locked;
		v.sck = f->sck;
		v.cs_n = f->cs_n;
		v.mosi = f->mosi;
		v.trigger = f->trigger;
		v.sdram_to_fpga = f->sdram_to_fpga;
		v.adc0 = f->adc[0];
		v.adc1 = f->adc[1];

		v.eval_step();

		f->miso = v.miso;
		f->data_ready = v.data_ready;
		f->armed = v.armed;
		f->patterns = v.patterns;
		f->levels = v.levels;
		f->sdram = { v.sdram_clk, v.sdram_cke, v.sdram_command, v.sdram_ba, v.sdram_dqm,
			     v.fpga_drives, v.sdram_a, v.sdram_from_fpga };
	}
};

}

fpga *mlx75024_ulx3s_create(void)
{
	return new instance<Vmlx75024_ulx3s>;
}

fpga *kai29050_ulx3s_create(void)
{
	return new instance<Vkai29050_ulx3s>;
}
