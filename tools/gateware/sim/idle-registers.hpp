// SPDX-License-Identifier: GPL-2.0-only
#ifndef SIM_IDLE_REGISTERS_HPP
#define SIM_IDLE_REGISTERS_HPP

#include <verilated.h>
#include <verilated_syms.h>

#include "idle.h"

// Give @at each place of that name that idle.vlt has made public, wherever the design has its core.
template <class Value> void find_register(VerilatedContext &context, const char *name, Value **at)
{
	for (const auto &scope : *context.scopeNameMap())
		if (const VerilatedVar *found = scope.second->varFind(name))
			*at++ = static_cast<Value *>(found->datap());
}

inline idle_registers find_idle_registers(VerilatedContext &context)
{
	idle_registers found {};

	find_register(context, "ticks", found.ticks);
	find_register(context, "exposed", found.exposed);
	find_register(context, "wanted", &found.wanted);
	find_register(context, "flush_ticks", &found.flush_ticks);
	find_register(context, "stage", &found.stage);
	find_register(context, "acting", &found.acting);
	find_register(context, "flush_pending", &found.flush_pending);
	find_register(context, "held", &found.held);

	return found;
}

#endif
