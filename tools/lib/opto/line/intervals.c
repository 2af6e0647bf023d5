// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "intervals.h"

/* A line can wait in buffers, so a smaller difference between two clocks is no step. */
#define LEAST_STEP	NSEC_PER_SEC
/* A program that has been suspended for longer does not make up for the intervals between. */
#define MOST_CATCH_UP	(60LL * NSEC_PER_SEC)

/* Return: whether the intervals had begun already. */
static bool begin(struct intervals *iv, s64 time)
{
	if (iv->has_begun)
		return true;

	iv->has_begun = true;
	iv->start = time;
	iv->now = time;

	return false;
}

void intervals_reach(struct intervals *iv, s64 time)
{
	if (!begin(iv, time))
		return;

	if (time < iv->now)
		iv->start -= iv->now - time + iv->pace;
	else
		iv->pace = min(time - iv->now, iv->length);

	iv->now = time;
}

void intervals_bridge(struct intervals *iv, s64 time, s64 elapsed)
{
	s64 step = time - iv->now - elapsed;

	if (!begin(iv, time))
		return;

	if (llabs(step) >= LEAST_STEP)
		iv->start += step;

	iv->now = time;
}

static void add_state(struct intervals *iv, enum opto_state state, const char *remark)
{
	iv->sums.counts[state]++;
	if (state <= iv->sums.state)
		return;

	iv->sums.state = state;
	snprintf(iv->remark, sizeof(iv->remark), "%s", remark ?: "");
}

static u64 measured_lines(const struct opto_reading *r)
{
	return r->counts[OPTO_STATE_OK] + r->counts[OPTO_STATE_LOW] + r->counts[OPTO_STATE_HIGH];
}

void intervals_add_line(struct intervals *iv, const struct verdict *line)
{
	struct opto_reading *r = &iv->sums;

	r->lines++;
	r->light += line->light;
	add_state(iv, line->state, line->remark);
	if (line->state > OPTO_STATE_HIGH)
		return;

	r->min_um = measured_lines(r) == 1 ? line->width_um : min(r->min_um, line->width_um);
	r->max_um = max(r->max_um, line->width_um);
	r->mean_um += line->width_um;
	r->position_um += line->position_um;
	iv->sum_of_squares += line->width_um * line->width_um;
}

void intervals_add_absence(struct intervals *iv, const char *cause)
{
	if (!iv->sums.counts[OPTO_STATE_ABSENT])
		add_state(iv, OPTO_STATE_ABSENT, cause);
}

static void work_out_figures(struct opto_reading *r, double sum_of_squares)
{
	double count = measured_lines(r);

	r->light = r->lines ? r->light / r->lines : NAN;
	if (!count) {
		r->min_um = NAN;
		r->mean_um = NAN;
		r->max_um = NAN;
		r->scatter_um = NAN;
		r->position_um = NAN;
		return;
	}

	/* Rounding must not put the mean of equal widths outside them. */
	r->mean_um = clamp(r->mean_um / count, r->min_um, r->max_um);
	r->position_um /= count;
	r->scatter_um = sqrt(max(sum_of_squares / count - r->mean_um * r->mean_um, 0.0));
}

void intervals_close(struct intervals *iv, struct opto_reading *reading, char remark[REMARK_SIZE],
		     bool skips_none)
{
	s64 late = iv->now - iv->start - iv->length;

	*reading = iv->sums;
	reading->start_ns = iv->start;
	reading->remark = *strcpy(remark, iv->remark) ? remark : NULL;
	work_out_figures(reading, iv->sum_of_squares);

	iv->sums = (struct opto_reading) { };
	iv->sum_of_squares = 0;
	*iv->remark = '\0';

	if (!intervals_is_over(iv))
		return;

	iv->start += iv->length;
	if (!skips_none || late > MOST_CATCH_UP)
		iv->start += late - late % iv->length;
}
