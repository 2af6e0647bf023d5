// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>

#include <lib/opto/base/median.h>

#include "correction.h"
#include "shadow.h"

/* Below this a flat is mostly noise. */
#define MIN_FLAT_LEVEL		16
/* The data sheet allows a dark level of 30 at 125 C, and pixels that differ from it by 10. */
#define MAX_DARK_LEVEL		40
/* More lifeless pixels side by side than this are a shadow. */
#define MAX_DEAD_RUN		2
#define INTEGRATION_TOLERANCE	0.1

/* A file's lines, summed up */
struct summary {
	const char *name;
	struct scan mean;
	float median_level;
	/* The highest level that the ADC could give */
	int top;
	/* The first pixel that a passing shadow has darkened, or 0 */
	int darkened;
};

/* An integration of 0 is one that a file does not tell. */
static bool differ(double us, double other_us)
{
	return us && other_us && fabs(us / other_us - 1) > INTEGRATION_TOLERANCE;
}

/* Each pixel's sum, and the extremes of its share of a line's light, which flicker leaves alone */
struct tally {
	double sum;
	float least, most;
};

static void add_line(const struct recording *r, const struct scan *scan, struct tally *tally)
{
	float light = 0;

	for (int i = r->first; i <= r->last; i++)
		light += scan->level[i];

	for (int i = r->first; i <= r->last; i++) {
		float share = scan->level[i] / max(light, 1.0f);

		tally[i].sum += scan->level[i];
		tally[i].least = r->lines == 1 ? share : min(tally[i].least, share);
		tally[i].most = max(tally[i].most, share);
	}
}

static int add_lines(struct recording *r, struct summary *s)
{
	struct tally tally[MLX75306_NUM_PIXELS + 1] = { };
	struct scan scan;
	int ret;

	while ((ret = recording_next(r, &scan)) > 0) {
		if (differ(s->mean.integration_us, scan.integration_us))
			return ctx_bad_input(r->ctx,
					     "%s has integrations of %g and %g us; record it at one time",
					     r->name, s->mean.integration_us, scan.integration_us);

		s->mean.integration_us = s->mean.integration_us ?: scan.integration_us;
		s->top = max(s->top, scan_top_level(&scan, r->first, r->last));
		add_line(r, &scan, tally);
	}
	if (ret)
		return ret;

	for (int i = r->last; i >= r->first; i--) {
		s->mean.level[i] = tally[i].sum / r->lines;
		if (s->mean.level[i] > MAX_DARK_LEVEL && tally[i].least < tally[i].most / 2)
			s->darkened = i;
	}

	/* median() reorders what it is given. */
	scan = s->mean;
	s->median_level = median(scan.level + r->first, r->last - r->first + 1);

	return 0;
}

/* Without a file, the summary is all zeros. */
static int summarise(const struct correction *c, const char *name, struct summary *s)
{
	struct recording recording;
	int ret;

	*s = (struct summary) { .name = name };
	if (!name)
		return 0;

	ret = recording_open(c->ctx, &recording, name, c->first, c->last);
	recording.must_be_raw = true;
	if (!ret)
		ret = add_lines(&recording, s);
	recording_close(&recording);

	return ret;
}

int correction_check_integration(const struct correction *c, const char *what, double us)
{
	if (!differ(c->dark_integration_us, us))
		return 0;

	return ctx_bad_input(c->ctx,
			     "%s has an integration of %g us, and %s one of %g us; record the dark file at that time",
			     c->dark_name, c->dark_integration_us, what, us);
}

/* Return: how many pixels have no response, now marked as dead; or an error. */
static int find_dead_pixels(struct correction *c, const char *name, const float *response)
{
	int total = 0, run = 0;

	for (int i = c->first; i <= c->last; i++) {
		c->dead[i] = response[i] < MIN_FLAT_LEVEL;
		total += c->dead[i];
		run = c->dead[i] ? run + 1 : 0;

		if (run > MAX_DEAD_RUN || run == c->last - c->first + 1)
			return ctx_bad_input(c->ctx,
					     "%s: the pixels from %d on have almost no light; record the flat lit, with nothing in view",
					     name, i - run + 1);
	}

	for (int i = c->first; i <= c->last; i++)
		if (c->dead[i])
			ctx_caveat(c->ctx,
				   "%s: pixel %d is dead or covered, so it is bridged from its neighbours",
				   name, i);

	return total;
}

static int derive_gains(struct correction *c, const struct summary *flat)
{
	float response[MLX75306_NUM_PIXELS + 1];
	struct shadow shadow;
	int dead, working;
	double mean = 0;

	if (flat->darkened)
		return ctx_bad_input(c->ctx,
				     "%s: a shadow passes over pixel %d; record the flat with nothing in view",
				     flat->name, flat->darkened);

	for (int i = c->first; i <= c->last; i++)
		response[i] = flat->mean.level[i] - c->dark[i];

	dead = find_dead_pixels(c, flat->name, response);
	if (dead < 0)
		return dead;

	working = c->last - c->first + 1 - dead;
	for (int i = c->first; i <= c->last; i++) {
		if (c->dead[i])
			continue;

		if (flat->mean.level[i] > flat->top - 0.5f)
			return ctx_bad_input(c->ctx,
					     "%s: pixel %d is saturated; record the flat with a shorter integration",
					     flat->name, i);

		mean += response[i] / working;
	}

	for (int i = c->first; i <= c->last; i++)
		if (!c->dead[i])
			c->gain[i] = mean / response[i];

	/* Dust is what a flat is for, and nothing tells it from a pale object. */
	if (!find_shadow(response + c->first, c->last - c->first + 1, SHADOW_USUAL_WIDTH, &shadow))
		ctx_caveat(c->ctx,
			   "%s has a shadow; unless that is dust, record the flat with nothing in view",
			   flat->name);

	return correction_check_integration(c, flat->name, flat->mean.integration_us);
}

static int compare_files(struct context *ctx, const struct summary *dark,
			 const struct summary *flat)
{
	if (!dark->name || !flat->name)
		return 0;

	if (dark->median_level > flat->median_level + MIN_FLAT_LEVEL)
		return ctx_bad_input(ctx, "%s is brighter than %s; are --dark and --flat swapped?",
				     dark->name, flat->name);

	if (!memcmp(dark->mean.level, flat->mean.level, sizeof(dark->mean.level)))
		return ctx_bad_input(ctx,
				     "%s and %s are the same capture, so the flat has almost no light",
				     dark->name, flat->name);

	return 0;
}

int correction_load(struct context *ctx, struct correction *c, const char *dark_name,
		    const char *flat_name, int first, int last)
{
	struct summary dark, flat;
	int ret;

	*c = (struct correction) {
		.ctx = ctx,
		.active = dark_name || flat_name,
		.first = first,
		.last = last,
		.dark_name = dark_name,
	};

	ret = summarise(c, dark_name, &dark);
	if (ret)
		return ret;

	ret = summarise(c, flat_name, &flat);
	if (ret)
		return ret;

	ret = compare_files(ctx, &dark, &flat);
	if (ret)
		return ret;

	if (dark.median_level > MAX_DARK_LEVEL)
		return ctx_bad_input(ctx,
				     "%s has a level of %.0f, and a covered sensor at most %d; is it a dark file?",
				     dark_name, dark.median_level, MAX_DARK_LEVEL);

	memcpy(c->dark, dark.mean.level, sizeof(c->dark));
	c->dark_integration_us = dark.mean.integration_us;
	for (int i = first; i <= last; i++)
		c->gain[i] = 1;

	return flat_name ? derive_gains(c, &flat) : 0;
}

bool correction_sees_saturation(const struct correction *c, const struct scan *scan, int top)
{
	for (int i = c->first; i <= c->last; i++)
		if (scan->level[i] == top && !c->dead[i])
			return true;

	return false;
}

/* The level on the straight line between the working pixels around the dead @pixel */
static float bridge(const struct correction *c, const float *level, int pixel)
{
	int left = pixel, right = pixel;

	while (left >= c->first && c->dead[left])
		left--;
	while (right <= c->last && c->dead[right])
		right++;

	if (left < c->first)
		return level[right];
	if (right > c->last)
		return level[left];

	return level[left] + (level[right] - level[left]) * (pixel - left) / (right - left);
}

void correction_apply(const struct correction *c, struct scan *scan, int top)
{
	if (!c->active)
		return;

	for (int i = c->first; i <= c->last; i++) {
		if (scan->level[i] == top)
			scan->level[i] = TOP_LEVEL;
		else
			scan->level[i] = (scan->level[i] - c->dark[i]) * c->gain[i];
	}

	for (int i = c->first; i <= c->last; i++)
		if (c->dead[i])
			scan->level[i] = bridge(c, scan->level, i);
}
