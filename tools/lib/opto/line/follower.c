// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "backend.h"
#include "follower.h"
#include "recording.h"

/* The light is left alone between these two, which leaves room for the brightest pixel. */
#define DIMMEST		150
#define BRIGHTEST	228
#define TARGET		190
#define USUAL_DARK	6
#define LARGEST_STEP	4.0

/* A longer exposure waits for the peaks of a lamp that flickers. */
#define BRIEF_LOOK_NS	(20 * NSEC_PER_MSEC)
#define LOOK_NS		(100 * NSEC_PER_MSEC)
/* A light that keeps changing must not hold the first reading up. */
#define SETTLING_STEPS	12

static u32 better_time(const struct follower *f, u32 ns)
{
	double factor = (TARGET - USUAL_DARK) / max(f->peak - USUAL_DARK, 1.0f);

	if (f->peak >= DIMMEST && f->peak <= BRIGHTEST)
		return ns;

	factor = f->peak >= TOP_LEVEL ? 1 / LARGEST_STEP : min(factor, LARGEST_STEP);

	return mlx75306_round_integration(clamp(ns * factor, MLX75306_T_INT_MIN_NS, f->longest_ns));
}

u32 follower_judge(struct follower *f, u32 ns, float light)
{
	u32 better;

	f->peak = max(f->peak, light);
	f->looked_ns += ns + LINE_READOUT_NS;
	if (light <= BRIGHTEST && f->looked_ns < (f->is_settled ? LOOK_NS : BRIEF_LOOK_NS))
		return ns;

	better = better_time(f, ns);
	f->peak = 0;
	f->looked_ns = 0;
	f->is_settled = f->is_settled || better == ns || ++f->steps == SETTLING_STEPS;

	return better;
}
