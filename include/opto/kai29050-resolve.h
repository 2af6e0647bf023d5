/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * KAI-29050 CCD: how a request becomes its core's settings.
 */
#ifndef OPTO_KAI29050_RESOLVE_H
#define OPTO_KAI29050_RESOLVE_H

#include <opto/kai29050.h>

/* In ticks, what the core's sequencer takes for each of its actions */
struct kai29050_durations {
	/* The line sequence, and the same when a line is shifted out right after it */
	u32 row, row_before_line;
	/* The frame sequence, and its part up to the end of the photodiode transfer */
	u32 transfer, lead;
	/* @settle is any one of t_hs, t_hd and t_sub; @gate is t_fdg. */
	u32 settle, gate;
	/* Shifting out one line */
	u32 shift;
};

static inline void kai29050_resolve_band(u64 *p, u32 *set)
{
	u32 all = kai29050_register_rows(p[KAI29050_OUTPUTS]);
	u32 first = p[KAI29050_FIRST_ROW];
	u32 rows = min((u32)p[KAI29050_ROWS], KAI29050_HEIGHT - first);
	u32 between = p[KAI29050_SKIP];
	u32 pitch = p[KAI29050_BINNING] + between;
	u32 band, rest;

	set[KAI29050_SET_BINNING] = p[KAI29050_BINNING];
	set[KAI29050_SET_BETWEEN_ROWS] = between;

	if (p[KAI29050_OUTPUTS] & KAI29050_TOP) {
		/* Both halves move alike, so the band grows to be centred. */
		first = min(first, KAI29050_HEIGHT - first - rows);
		set[KAI29050_SET_LINES] = max((all - first + between / 2) / pitch, 1U);
		band = kai29050_band_rows(set);

		/* Each half leaves half a gap at the seam, so that the lines are evenly spaced. */
		first = all - band - between / 2;
		p[KAI29050_ROWS] = 2 * band + between;
	} else {
		set[KAI29050_SET_LINES] = max((rows + between) / pitch, 1U);
		band = kai29050_band_rows(set);
		first = min(first, all - band);
		p[KAI29050_ROWS] = band;
	}

	p[KAI29050_FIRST_ROW] = first;
	rest = all - first - band;

	set[KAI29050_SET_SKIP_ROWS] = first;
	/* Overscan comes after every row; without any, the frame need not wait for them. */
	set[KAI29050_SET_GAP_ROWS] = p[KAI29050_OVERSCAN_Y] ? rest : 0;
	set[KAI29050_SET_OVERSCAN_LINES] = p[KAI29050_OVERSCAN_Y];
	set[KAI29050_SET_TAIL_ROWS] = p[KAI29050_OVERSCAN_Y] ? 0 : rest;
}

static inline void kai29050_resolve_columns(u64 *p, u32 *set)
{
	u32 all = kai29050_columns(p[KAI29050_OUTPUTS]);
	u32 first = p[KAI29050_FIRST_COLUMN];
	u32 end = min(first + (u32)p[KAI29050_COLUMNS], (u32)KAI29050_WIDTH);
	u32 before = 0, after;

	/* Both sides shift alike, so the window grows to be centred. */
	if (p[KAI29050_OUTPUTS] & KAI29050_RIGHT)
		first = min(first, KAI29050_WIDTH - end);

	/* A window that touches the pixels that are always stored grows to include them. */
	if (first > KAI29050_KEPT_PIXELS)
		before = first - KAI29050_KEPT_PIXELS;
	else
		first = 0;

	if (p[KAI29050_OUTPUTS] & KAI29050_RIGHT)
		end = KAI29050_WIDTH - first;
	else
		end = max(end, (u32)KAI29050_KEPT_PIXELS);
	after = all - min(end, all);

	p[KAI29050_FIRST_COLUMN] = first;
	p[KAI29050_COLUMNS] = end - first;
	set[KAI29050_SET_SKIP_PIXELS] = after << 16 | before;
	set[KAI29050_SET_PIXELS] = all - before - after + p[KAI29050_OVERSCAN_X];
}

/* Every action takes the sequencer one tick more, in which it chooses the next. */
static inline struct kai29050_durations kai29050_durations(const u64 *p, const u32 *table,
							   const u32 *set)
{
	const u32 *frame_table = table + KAI29050_MAX_STEPS;
	u32 line_steps = set[KAI29050_SET_STEPS] & 0xff;
	u32 frame_steps = set[KAI29050_SET_STEPS] >> 8;
	u32 us = set[OPTO_SET_US_TICKS], edge = set[KAI29050_SET_EDGE_TICKS];
	u32 dummies = KAI29050_DUMMY_PIXELS;
	struct kai29050_durations d = { .settle = us + edge, .gate = 2 * us + edge + 1 };
	u32 i;

	for (i = 0; i < line_steps; i++)
		d.row += table[i] >> 16;
	d.row++;
	d.row_before_line = d.row - (table[line_steps - 1] >> 16) + max(d.settle, 2U);

	for (i = 0; i < frame_steps; i++) {
		d.transfer += frame_table[i] >> 16;
		if (frame_table[i] & KAI29050_V1_THIRD)
			d.lead = d.transfer;
	}
	d.transfer++;

	/* One output also has to clock through the far end's dummy pixels. */
	if (!(p[KAI29050_OUTPUTS] & KAI29050_RIGHT))
		dummies *= 2;
	d.shift = dummies + kai29050_columns(p[KAI29050_OUTPUTS]) + p[KAI29050_OVERSCAN_X] + 1;

	return d;
}

/* At least the ticks from the start of the frame sequence until another can start */
static inline u64 kai29050_read_out_ticks(const struct kai29050_durations *d, const u32 *set)
{
	u64 lines = set[KAI29050_SET_LINES];
	u64 all_lines = lines + set[KAI29050_SET_OVERSCAN_LINES];
	u64 between = set[KAI29050_SET_BETWEEN_ROWS];
	u64 binned_rows = lines * (set[KAI29050_SET_BINNING] - 1);
	u64 dumped_rows = set[KAI29050_SET_SKIP_ROWS] + (lines - 1) * between +
			  set[KAI29050_SET_GAP_ROWS] + set[KAI29050_SET_TAIL_ROWS];
	/* The gate opens and closes before, between and after the lines, and for the tail. */
	u64 dumps = 3 + (between ? lines - 1 : 0);

	return d->transfer + d->shift + all_lines * (d->row_before_line + d->shift) +
	       (binned_rows + dumped_rows) * d->row + dumps * (2 * d->gate + 2) +
	       opto_framing_ticks(set) + OPTO_NUM_SETTINGS;
}

/* Time the shutter so that the exposure ends no sooner than the read-out before it. */
static inline u32 kai29050_overlap_ticks(const struct kai29050_durations *d, const u32 *set,
					 u64 exposure)
{
	u64 earliest_end = kai29050_read_out_ticks(d, set) + 3 * d->settle + d->lead;

	if (exposure >= earliest_end)
		return 1;

	return min(earliest_end - exposure, 0xffffffffULL);
}

/**
 * kai29050_resolve() - turn a request into settings
 * @want: the request, each value within its limits
 * @table: the clock table in ticks
 * @p: what the request achieves
 * @set: the settings. The caller has set the clock, the edge and the table's steps.
 */
static inline void kai29050_resolve(const u64 *want, const u32 *table, u64 *p, u32 *set)
{
	struct kai29050_durations d = kai29050_durations(want, table, set);
	u32 outputs = want[KAI29050_OUTPUTS];
	u32 line_bytes;
	u64 exposure;

	memcpy(p, want, KAI29050_NUM_PARAMS * sizeof(*p));
	set[KAI29050_SET_OUTPUTS] = outputs;
	set[KAI29050_SET_TRIGGER] = want[KAI29050_TRIGGER];

	kai29050_resolve_band(p, set);
	kai29050_resolve_columns(p, set);
	line_bytes = set[KAI29050_SET_PIXELS] * kai29050_num_outputs(outputs) * sizeof(u16);
	opto_set_payload(set, line_bytes * (set[KAI29050_SET_LINES] + p[KAI29050_OVERSCAN_Y]));

	/* The shutter needs t_hd to itself, and the core a few ticks. */
	exposure = max(opto_ns_to_ticks(set, want[KAI29050_EXPOSURE]), (u64)d.lead + d.settle + 4);
	p[KAI29050_EXPOSURE] = opto_ticks_to_ns(set, exposure);
	set[KAI29050_SET_EXPOSURE_LO] = exposure;
	set[KAI29050_SET_EXPOSURE_HI] = exposure >> 32;
	set[KAI29050_SET_LEAD_TICKS] = d.lead;

	/* Beside the rows and the dummy row come FDG's two pauses, and changes of stage. */
	set[KAI29050_SET_FLUSH_TICKS] =
		(kai29050_register_rows(outputs) + 1) * d.row + 8 * d.settle + 8;

	set[KAI29050_SET_OVERLAP_TICKS] = 0;
	if (want[KAI29050_OVERLAP] && want[KAI29050_TRIGGER] == KAI29050_TRIGGER_CONTINUOUS)
		set[KAI29050_SET_OVERLAP_TICKS] = kai29050_overlap_ticks(&d, set, exposure);
}

#endif
