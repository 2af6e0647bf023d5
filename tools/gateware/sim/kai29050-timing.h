/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Table 20's times for the vertical clocks, FDG and the shutter, as they hold at
 * the KAI-29050's pins after the clock drivers' slow edges.
 */
#ifndef SIM_KAI29050_TIMING_H
#define SIM_KAI29050_TIMING_H

#include "model.h"

/* Beside V1 to V4 in bits 0 to 3 */
#define THIRD_LEVEL_BIT	4
#define THIRD_LEVEL	BIT(THIRD_LEVEL_BIT)

/* A straight ramp. Times are in ns. */
struct edge {
	double start, length;
};

struct half_timing {
	/* The last edge of each phase, and of V1's third level */
	struct edge last[5];
	/* When the levels last changed, and how */
	double changed_at;
	u8 rose, fell;
};

struct timing {
	struct model *model;
	/* The model's tick at the last change of a pin, and its time */
	u64 tick;
	double now;
	double rise_ns, fall_ns;
	struct half_timing half[2];
	struct edge fdg, sub;
	double vertical_settled_at;
};

/* The model calls a timing_*() function as the core's pins change; it counts any violation. */
void timing_vertical(struct timing *t, int half, u8 was, u8 is);
void timing_fdg(struct timing *t, bool high);
/* The last horizontal clock was at the tick @shifted_at. */
void timing_sub(struct timing *t, bool high, u64 shifted_at);
void timing_line_start(struct timing *t);

#endif
