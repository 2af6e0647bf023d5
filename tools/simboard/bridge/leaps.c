// SPDX-License-Identifier: GPL-2.0-only
/*
 * When the CCD's idle time is skipped, and how the board's clock keeps up.
 *
 * The driver sees only 32 bits of the core's ticks, and would lose count if those moved by 53 s
 * between two of its looks. After each look it holds the settings to correct the epoch, since the
 * simulation is slow. So each hold allows one more leap, and at most two fall between two looks.
 */

#include <math.h>

#include "bridge.h"

#define LONGEST_LEAP_NS		20e9

void leap_if_idle(struct leaps *leaps, const struct idle_registers *core, struct model *model,
		  struct sim_mailbox *box)
{
	u64 ticks;

	if (!core->held)
		return;

	if (*core->held) {
		leaps->allowed_ticks = LONGEST_LEAP_NS / model->tick_ns;
		return;
	}

	if (!load(model_knob(model, "skip_idle")))
		return;

	ticks = idle_skip(core, model, leaps->allowed_ticks);
	leaps->allowed_ticks -= ticks;
	store(&box->skipped_us, box->skipped_us + llround(ticks * model->tick_ns / 1e3));
}
