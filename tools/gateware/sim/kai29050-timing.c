// SPDX-License-Identifier: GPL-2.0-only
/*
 * The clock figures are not public. This takes a pulse's width, and t_d from one
 * group of vertical edges to the next, to lie between the edges' middles. The
 * delays t_hs, t_hd and t_fdg, and t_sub, run from one edge's end to the next one's start.
 */

#include "kai29050-charge.h"
#include "kai29050-timing.h"

/* Edges this close are one group; so are falling edges that rising ones lead by LEAD_NS. */
#define GROUP_NS	500
#define LEAD_NS		2000
#define LEAST_CROSS_OVER	0.75
#define V1		0
#define V2		1
#define V4		3

/* The time is added up, since a test may change the clock between two captures. */
static void catch_up(struct timing *t)
{
	t->now += ns_since(t->model, t->tick);
	t->tick = t->model->now;
}

static struct edge edge_now(const struct timing *t, bool rising)
{
	return (struct edge) { t->now, rising ? t->rise_ns : t->fall_ns };
}

static double middle(struct edge edge)
{
	return edge.start + edge.length / 2;
}

static double end(struct edge edge)
{
	return edge.start + edge.length;
}

static bool joins_group(const struct timing *t, const struct half_timing *h, u8 rises)
{
	double since = t->now - h->changed_at;

	if (since <= GROUP_NS + ROUNDING_NS)
		return true;

	return !h->fell && !rises && since <= LEAD_NS;
}

static void check_group_delay(struct timing *t, const struct half_timing *h, u8 rises, u8 falls)
{
	double rise = middle(edge_now(t, true)), fall = middle(edge_now(t, false));

	for (int before = 0; before <= THIRD_LEVEL_BIT; before++) {
		double last_middle = middle(h->last[before]);

		if (rises)
			require_time(t->model, rise - last_middle, 4000, "t_d");
		if (falls)
			require_time(t->model, fall - last_middle, 4000, "t_d");
	}
}

/* A falling edge that starts @lead after a rising one meets it at this share of the swing. */
static void check_cross_over(struct timing *t, double lead)
{
	double both = t->rise_ns + t->fall_ns;

	if (lead + t->fall_ns < LEAST_CROSS_OVER * both - ROUNDING_NS)
		violation(t->model, "vertical clocks cross at %.0f %%, under 75",
			  100 * (lead + t->fall_ns) / both);
}

static void check_widths(struct timing *t, const struct half_timing *h, u8 was, u8 is)
{
	struct edge third = h->last[THIRD_LEVEL_BIT];
	double rise = middle(edge_now(t, true)), fall = middle(edge_now(t, false));

	if (is & ~was & THIRD_LEVEL)
		require_time(t->model, rise - middle(h->last[V1]), 16000, "t_3p");
	if (was & ~is & THIRD_LEVEL)
		require_time(t->model, fall - middle(third), 6000, "t_pd");
	if (was & ~is & BIT(V1))
		require_time(t->model, fall - middle(third), 16000, "t_3d");

	for (int phase = V1; phase <= V4; phase++) {
		/* A pulse that lies within the photodiode transfer has only t_pd to meet. */
		bool in_transfer = was & THIRD_LEVEL && h->last[phase].start >= third.start;
		double width = (is & BIT(phase) ? rise : fall) - middle(h->last[phase]);

		if ((was ^ is) & BIT(phase) && !in_transfer)
			require_time(t->model, width, 8000, "t_v");
	}
}

void timing_vertical(struct timing *t, int half, u8 was, u8 is)
{
	struct half_timing *h = &t->half[half];
	u8 rises = is & ~was, falls = was & ~is;
	/* A top half that runs downwards has V4's pattern on V2. */
	u8 v4 = half == TOP ? BIT(V4) | BIT(V2) : BIT(V4);
	u8 group_rises;
	bool grouped;

	catch_up(t);
	grouped = joins_group(t, h, rises);
	group_rises = rises | (grouped ? h->rose : 0);

	if (!grouped)
		check_group_delay(t, h, rises, falls);
	else if (h->fell && rises)
		violation(t->model, "a vertical clock rises just after another has fallen");

	if (falls && group_rises)
		check_cross_over(t, rises ? 0 : t->now - h->changed_at);
	if (falls & THIRD_LEVEL && !(group_rises & v4))
		violation(t->model, "V4 does not rise as V1 leaves its third level");

	require_time(t->model, t->now - end(t->fdg), 2000, "t_fdg");
	require_time(t->model, t->now - end(t->sub), 1000, "t_hd");
	check_widths(t, h, was, is);

	for (int bit = 0; bit <= THIRD_LEVEL_BIT; bit++) {
		if (!((was ^ is) & BIT(bit)))
			continue;
		h->last[bit] = edge_now(t, is & BIT(bit));
		t->vertical_settled_at = max(t->vertical_settled_at, end(h->last[bit]));
	}
	h->changed_at = t->now;
	h->rose = group_rises;
	h->fell = falls;
}

void timing_fdg(struct timing *t, bool high)
{
	catch_up(t);
	require_time(t->model, t->now - t->vertical_settled_at, 2000, "t_fdg");
	t->fdg = edge_now(t, high);
}

void timing_sub(struct timing *t, bool high, u64 shifted_at)
{
	double since_line = ns_since(t->model, shifted_at);

	catch_up(t);
	if (high)
		require_time(t->model, min(t->now - t->vertical_settled_at, since_line), 1000,
			     "t_hd");
	else
		require_time(t->model, t->now - end(t->sub), 1000, "t_sub");

	t->sub = edge_now(t, high);
}

void timing_line_start(struct timing *t)
{
	catch_up(t);
	require_time(t->model, t->now - t->vertical_settled_at, 1000, "t_hs");
	require_time(t->model, t->now - end(t->sub), 1000, "t_hd");
}
