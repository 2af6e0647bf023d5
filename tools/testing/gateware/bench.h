/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A core on the host, run as its driver runs it and read as the tools read it.
 */
#ifndef GATEWARE_BENCH_H
#define GATEWARE_BENCH_H

#include <gateware/sim/rig.h>

#include <lib/opto/ccd/levels.h>
#include <lib/opto/ccd/rows.h>
#include <lib/opto/depth/raw.h>
#include <opto/kai29050-resolve.h>
#include <opto/kai29050-table.h>

_Static_assert((int)KAI29050_NUM_PARAMS <= (int)MLX75024_NUM_PARAMS, "want serves both sensors");

struct bench {
	struct rig *rig;
	struct frame_reader reader;
	struct frame frame;
	u64 want[MLX75024_NUM_PARAMS], achieved[MLX75024_NUM_PARAMS];
	u32 set[OPTO_NUM_SETTINGS], table[OPTO_TABLE_WORDS];
	u32 duty_percent, board_latches, edge_ns;
	/* The sink takes nothing for this long after each 4 KiB. */
	u64 pause_ticks;
};

/* With the driver's defaults, at 40 MHz */
struct bench *bench_create(int sensor);
void bench_destroy(struct bench *b);
void bench_clock(struct bench *b, u32 hz);
/* In place of the CCD's default clock table, until the clock changes */
void bench_table(struct bench *b, const char *text);
/* The CCD's slowest edge as the driver knows it; this brings the default table back. */
void bench_edges(struct bench *b, u32 edge_ns);
/* Turn want into set; a test may spoil those before it starts. */
void bench_resolve(struct bench *b);
void bench_start(struct bench *b);
/* While it runs */
void bench_update(struct bench *b);
/* Return: the clocks that it took. */
u64 bench_stop(struct bench *b);
/* Return: the next frame, or NULL if it is damaged or does not come. */
const struct frame *bench_frame(struct bench *b);

static inline u32 *knob(struct bench *b, const char *name)
{
	return model_knob(b->rig->model, name);
}

#endif
