/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * KAI-29050 CCD: its core's settings, and how a request becomes them.
 */
#ifndef OPTO_KAI29050_H
#define OPTO_KAI29050_H

#include <opto/frame.h>

#define KAI29050_WIDTH			6644
#define KAI29050_HEIGHT			4452
/* On every side: dark pixels, then buffer pixels, then the active area */
#define KAI29050_DARK			22
#define KAI29050_BORDER			34
/* Shifted out ahead of each line, and not stored */
#define KAI29050_DUMMY_PIXELS		11
#define KAI29050_MAX_BINNING		16
#define KAI29050_MAX_OVERSCAN		256

#define KAI29050_SET_EXPOSURE_LO	8
#define KAI29050_SET_EXPOSURE_HI	9
/* From the start of the frame sequence to the end of the photodiode transfer */
#define KAI29050_SET_LEAD_TICKS		10
#define KAI29050_SET_FLUSH_TICKS	11
#define KAI29050_SET_OUTPUTS		12
#define KAI29050_SET_TRIGGER		13
#define KAI29050_SET_BINNING		14
/* For each register in turn: rows to dump, lines to read, rows, lines, and rows left */
#define KAI29050_SET_SKIP_ROWS		15
#define KAI29050_SET_LINES		16
#define KAI29050_SET_GAP_ROWS		17
#define KAI29050_SET_OVERSCAN_LINES	18
#define KAI29050_SET_TAIL_ROWS		19
/* Stored from each output a line, overscan included */
#define KAI29050_SET_PIXELS		20
/* A byte each: the line sequence's steps and the frame sequence's */
#define KAI29050_SET_STEPS		21
/* A byte each: the patterns of SHP and SHD */
#define KAI29050_SET_STROBES		22
/* The core only passes this on. A byte each: the filter, and its origin's x and y */
#define KAI29050_SET_COLOUR		23

/* SET_OUTPUTS: b and d are used; c and d are used */
#define KAI29050_RIGHT			0x1
#define KAI29050_TOP			0x2

#define KAI29050_TRIGGER_CONTINUOUS	0
#define KAI29050_TRIGGER_SINGLE		1
#define KAI29050_TRIGGER_EXTERNAL	2

/*
 * The table has the line sequence, then the frame sequence. A step has the
 * bottom's levels in its first byte, the top's in its second, then its ticks.
 */
#define KAI29050_MAX_STEPS		16
#define KAI29050_V1			0x01
#define KAI29050_V2			0x02
#define KAI29050_V3			0x04
#define KAI29050_V4			0x08
#define KAI29050_V1_THIRD		0x10

#define KAI29050_OUTPUT_NAMES		"a", "ab", "ac", "abcd"
#define KAI29050_TRIGGER_NAMES		"continuous", "single", "external"
#define KAI29050_COLOUR_NAMES		"mono", "bayer", "sparse"

enum { KAI29050_MONO, KAI29050_BAYER, KAI29050_SPARSE };

/* What a user can set. The exposure is in ns. */
enum kai29050_param {
	KAI29050_EXPOSURE,
	KAI29050_OUTPUTS,
	KAI29050_BINNING,
	KAI29050_FIRST_ROW,
	KAI29050_ROWS,
	KAI29050_OVERSCAN_X,
	KAI29050_OVERSCAN_Y,
	KAI29050_TRIGGER,
	KAI29050_NUM_PARAMS
};

static inline void kai29050_defaults(u64 *params)
{
	memset(params, 0, KAI29050_NUM_PARAMS * sizeof(*params));
	params[KAI29050_EXPOSURE] = 20 * NSEC_PER_MSEC;
	params[KAI29050_OUTPUTS] = KAI29050_RIGHT | KAI29050_TOP;
	params[KAI29050_BINNING] = 1;
	params[KAI29050_ROWS] = KAI29050_HEIGHT;
}

static inline u32 kai29050_num_outputs(u32 outputs)
{
	return (outputs & KAI29050_RIGHT ? 2 : 1) * (outputs & KAI29050_TOP ? 2 : 1);
}

/* The array's columns that each output gets */
static inline u32 kai29050_columns(u32 outputs)
{
	return outputs & KAI29050_RIGHT ? KAI29050_WIDTH / 2 : KAI29050_WIDTH;
}

/* The array's rows that each register gets */
static inline u32 kai29050_register_rows(u32 outputs)
{
	return outputs & KAI29050_TOP ? KAI29050_HEIGHT / 2 : KAI29050_HEIGHT;
}

static inline void kai29050_resolve_band(u64 *p, u32 *set)
{
	u32 all = kai29050_register_rows(p[KAI29050_OUTPUTS]), bin = p[KAI29050_BINNING];
	u32 skip = p[KAI29050_FIRST_ROW], rows = min((u32)p[KAI29050_ROWS], KAI29050_HEIGHT - skip);
	bool split = p[KAI29050_OUTPUTS] & KAI29050_TOP;
	u32 lines, rest;

	/* Both halves move alike, so the band grows to be centred. */
	if (split) {
		skip = min(skip, KAI29050_HEIGHT - skip - rows);
		rows = all - skip;
	}

	lines = max(rows / bin, 1U);
	skip = split ? all - lines * bin : min(skip, all - lines * bin);
	rest = all - skip - lines * bin;

	p[KAI29050_FIRST_ROW] = skip;
	p[KAI29050_ROWS] = lines * bin << split;

	set[KAI29050_SET_SKIP_ROWS] = skip;
	set[KAI29050_SET_LINES] = lines;
	/* Overscan comes after every row; without any, the frame need not wait for them. */
	set[KAI29050_SET_GAP_ROWS] = p[KAI29050_OVERSCAN_Y] ? rest : 0;
	set[KAI29050_SET_OVERSCAN_LINES] = p[KAI29050_OVERSCAN_Y];
	set[KAI29050_SET_TAIL_ROWS] = p[KAI29050_OVERSCAN_Y] ? 0 : rest;
}

/**
 * kai29050_resolve() - turn a request into settings
 * @want: the request, each value within its limits
 * @table: the clock table in ticks
 * @p: what the request achieves
 * @set: the settings. The caller has set the clock, and the table's steps.
 */
static inline void kai29050_resolve(const u64 *want, const u32 *table, u64 *p, u32 *set)
{
	u32 outputs = want[KAI29050_OUTPUTS], us = set[OPTO_SET_US_TICKS];
	u32 line_ticks = 0, elapsed = 0, lead = 0, i;
	u64 ticks;

	memcpy(p, want, KAI29050_NUM_PARAMS * sizeof(*p));
	kai29050_resolve_band(p, set);

	for (i = 0; i < (set[KAI29050_SET_STEPS] & 0xff); i++)
		line_ticks += table[i] >> 16;
	for (i = 0; i < set[KAI29050_SET_STEPS] >> 8; i++) {
		elapsed += table[KAI29050_MAX_STEPS + i] >> 16;
		if (table[KAI29050_MAX_STEPS + i] & KAI29050_V1_THIRD)
			lead = elapsed;
	}

	/* The shutter needs a microsecond to itself, and the core a few clocks. */
	ticks = max(opto_ns_to_ticks(set, want[KAI29050_EXPOSURE]), (u64)lead + us + 4);
	p[KAI29050_EXPOSURE] = opto_ticks_to_ns(set, ticks);

	set[KAI29050_SET_EXPOSURE_LO] = ticks;
	set[KAI29050_SET_EXPOSURE_HI] = ticks >> 32;
	set[KAI29050_SET_LEAD_TICKS] = lead;
	/* Beside the rows come FDG's two pauses, and a clock for each change of stage. */
	set[KAI29050_SET_FLUSH_TICKS] =
		(kai29050_register_rows(outputs) + 1) * (line_ticks + 1) + 8 * us + 8;
	set[KAI29050_SET_OUTPUTS] = outputs;
	set[KAI29050_SET_TRIGGER] = want[KAI29050_TRIGGER];
	set[KAI29050_SET_BINNING] = want[KAI29050_BINNING];
	set[KAI29050_SET_PIXELS] = kai29050_columns(outputs) + want[KAI29050_OVERSCAN_X];

	opto_set_payload(set, set[KAI29050_SET_PIXELS] * kai29050_num_outputs(outputs) *
				      sizeof(u16) *
				      (set[KAI29050_SET_LINES] + set[KAI29050_SET_OVERSCAN_LINES]));
}

#endif
