// SPDX-License-Identifier: GPL-2.0-only

#include "idle.h"
#include "model.h"

/* The stage of this name in kai29050_sequencer.v */
#define EXPOSE		3
/* The core's comparisons take a few ticks to follow its counter. */
#define SPARE_TICKS	100

static void advance(uint64_t * const counter[2], u64 ticks)
{
	*counter[0] += ticks;
	*counter[1] = *counter[0];
}

uint64_t idle_skip(const struct idle_registers *core, struct model *model, uint64_t most)
{
	u64 busy_ticks, ticks;

	/* Until the flush is pending, the core may still be waiting for its reader. */
	if (!core->stage || *core->stage != EXPOSE || *core->acting || !*core->flush_pending)
		return 0;

	busy_ticks = *core->exposed[0] + *core->flush_ticks + SPARE_TICKS;
	if (busy_ticks >= *core->wanted)
		return 0;

	ticks = min(*core->wanted - busy_ticks, (u64)most);
	advance(core->ticks, ticks);
	advance(core->exposed, ticks);
	model->now += ticks;

	return ticks;
}
