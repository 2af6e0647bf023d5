// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include "miso.h"

/*
 * An ECP5's two pads and register take 5 ns at the slowest speed grade. Its clock tree and
 * 10 cm of wire are estimated at up to 4 ns more. The least delay is an estimate too.
 */
#define LEAST_DELAY_PS	3000
#define MOST_DELAY_PS	9000
/* Both are estimates for a host's pad and register. */
#define SET_UP_PS	2000
#define HOLD_PS		1000

void miso_rest(struct miso *miso, bool level)
{
	for (int i = 0; i < MISO_EDGES; i++)
		miso_launch(miso, INT64_MIN, level);
}

void miso_launch(struct miso *miso, s64 time, bool level)
{
	miso->newest = (miso->newest + 1) % MISO_EDGES;
	miso->edge[miso->newest].time = time;
	miso->edge[miso->newest].level = level;
}

static bool level_launched_by(const struct miso *miso, s64 time)
{
	unsigned int i = miso->newest;

	for (int older = 1; older < MISO_EDGES && miso->edge[i].time > time; older++)
		i = (i + MISO_EDGES - 1) % MISO_EDGES;

	return miso->edge[i].level;
}

/* A bit that may change between the set-up and the hold is anything. */
bool miso_sample(struct miso *miso, s64 time, s64 wire_ps)
{
	bool first = level_launched_by(miso, time - wire_ps - MOST_DELAY_PS - SET_UP_PS);
	bool last = level_launched_by(miso, time - wire_ps - LEAST_DELAY_PS + HOLD_PS);

	return first == last ? first : rand_r(&miso->seed) % 2;
}
