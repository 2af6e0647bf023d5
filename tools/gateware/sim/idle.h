/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Skipping the time in which a KAI-29050's core only waits for its exposure to end.
 *
 * No pin changes then, and only two counters move. A leap adds the same number of ticks to both of
 * them and to the model's clock, and ends before anything is due. So every edge still happens at
 * its own tick, and the model checks it as ever.
 */
#ifndef SIM_IDLE_H
#define SIM_IDLE_H

#include <stdint.h>

/* Registers inside a design, by their names in the Verilog. All are NULL for the other sensor. */
struct idle_registers {
	/* Verilator keeps a counter on one side of its module's port, and a copy on the other. */
	uint64_t *ticks[2], *exposed[2];
	const uint64_t *wanted;
	const uint32_t *flush_ticks;
	const uint8_t *stage, *acting, *flush_pending;
	/* The CPU is changing the settings. */
	const uint8_t *held;
};

struct model;

/* Return: the ticks that have been skipped, which are at @most so many. */
uint64_t idle_skip(const struct idle_registers *core, struct model *model, uint64_t most);

#endif
