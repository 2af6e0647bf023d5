/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * KAI-29050 CCD: from a table of vertical clocks as the sensor must see them, to
 * the one that the core plays.
 *
 * Edges are taken to last from half of the slowest edge's time to all of it, as
 * table 20's 5 to 10 % of a pulse do.
 */
#ifndef OPTO_KAI29050_TABLE_H
#define OPTO_KAI29050_TABLE_H

#include <opto/kai29050-clocks.h>

#define KAI29050_DEFAULT_EDGE_NS	800
#define KAI29050_MAX_EDGE_NS		1600
#define KAI29050_MAX_STEP_TICKS		0xffffU

struct kai29050_table {
	u32 words[OPTO_TABLE_WORDS];
	/* For KAI29050_SET_STEPS */
	u32 steps;
};

/* Return: the lead with which the slowest rise meets the fastest fall at 75 %. */
static inline u32 kai29050_lead_ns(u32 edge_ns)
{
	return edge_ns * 5 / 8;
}

/* Return: what a step loses between the edges' middles, from a slow edge to a fast one. */
static inline u32 kai29050_skew_ns(u32 edge_ns)
{
	return edge_ns / 4;
}

static inline bool kai29050_rises_and_falls(u16 was, u16 is)
{
	return (is & ~was) && (was & ~is);
}

static inline bool kai29050_has_no_barrier(u16 levels)
{
	return (levels & 0x000f) == 0x000f || (levels & 0x0f00) == 0x0f00;
}

/* Whether a step of rising edges fits before each step of @steps that rises and falls */
static inline bool kai29050_leads_fit(const struct kai29050_step *steps, u32 count, u16 idle)
{
	u32 needed = count, i;
	u16 was = idle;

	for (i = 0; i < count; was = steps[i++].levels) {
		if (!kai29050_rises_and_falls(was, steps[i].levels))
			continue;
		if (kai29050_has_no_barrier(was | steps[i].levels))
			return false;
		needed++;
	}

	return needed <= KAI29050_MAX_STEPS;
}

/* Return: how long the core holds @step, which follows the levels @was. */
static inline u32 kai29050_step_ns(const struct kai29050_step *step, u16 was, u32 edge_ns)
{
	bool only_rises = step->levels != was && !(was & ~step->levels);

	if (step->ns > KAI29050_T_SKEW_NS)
		return step->ns + kai29050_skew_ns(edge_ns);

	/* The table has a lead of its own here, which may be too short for these edges. */
	if (only_rises)
		return max(step->ns, kai29050_lead_ns(edge_ns));

	return step->ns;
}

static inline u32 kai29050_table_word(const u32 *set, u16 levels, u32 ns)
{
	return min(opto_ns_to_ticks_up(set, ns), KAI29050_MAX_STEP_TICKS) << 16 | levels;
}

/**
 * kai29050_compile_clocks() - add leads and margins to a table, and count it in ticks
 * @clocks: a valid table
 * @edge_ns: the slowest edge at the sensor; with 0 the table is played as it is written
 * @set: settings that have the clock
 * @table: the result
 *
 * Return: false if a sequence has no room for leads, so that its edges coincide.
 */
static inline bool kai29050_compile_clocks(const struct kai29050_clocks *clocks, u32 edge_ns,
					   const u32 *set, struct kai29050_table *table)
{
	u16 idle = clocks->step[0][clocks->count[0] - 1].levels;
	u32 lead_ns = kai29050_lead_ns(edge_ns);
	bool all_lead = true;
	u32 n, i;

	memset(table, 0, sizeof(*table));

	for (n = 0; n < 2; n++) {
		bool leads_fit = kai29050_leads_fit(clocks->step[n], clocks->count[n], idle);
		u32 *words = table->words + n * KAI29050_MAX_STEPS;
		u32 count = 0;
		u16 was = idle;

		for (i = 0; i < clocks->count[n]; i++) {
			struct kai29050_step step = clocks->step[n][i];
			u16 risen = was | step.levels;
			u32 ns;

			/* FDG, the shutter or another sequence can follow the last step at once. */
			if (i == clocks->count[n] - 1)
				step.ns = max(step.ns, (u32)KAI29050_T_D_NS);

			if (lead_ns && leads_fit && kai29050_rises_and_falls(was, step.levels))
				words[count++] = kai29050_table_word(set, risen, lead_ns);

			ns = kai29050_step_ns(&step, was, edge_ns);
			words[count++] = kai29050_table_word(set, step.levels, ns);
			was = step.levels;
		}

		table->steps |= count << 8 * n;
		all_lead &= leads_fit || !lead_ns;
	}

	return all_lead;
}

#endif
