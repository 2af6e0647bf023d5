// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>

#include <lib/opto/median.h>

#include "correction.h"
#include "shadow.h"

/* Below this a flat is mostly noise. */
#define MIN_FLAT_LEVEL		16
#define SATURATED		254.5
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
	u64 lines, lines_with_shadow;
};

static int add_lines(struct recording *r, struct summary *s)
{
	double sum[MLX75306_NUM_PIXELS + 1] = { };
	int count = r->last - r->first + 1, ret;
	struct shadow shadow;
	struct scan scan;

	while ((ret = recording_next(r, &scan)) > 0) {
		for (int i = r->first; i <= r->last; i++)
			sum[i] += scan.level[i];

		s->mean.integration_us = scan.integration_us;
		if (!find_shadow(scan.level + r->first, count, SHADOW_USUAL_WIDTH, &shadow))
			s->lines_with_shadow++;
	}
	if (ret)
		return ret;

	s->lines = r->lines;
	for (int i = r->first; i <= r->last; i++)
		s->mean.level[i] = sum[i] / s->lines;

	/* median() reorders what it is given. */
	scan = s->mean;
	s->median_level = median(scan.level + r->first, count);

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

void correction_check_integration(struct correction *c, const char *what, double us)
{
	if (!us || !c->dark_integration_us)
		return;
	if (fabs(c->dark_integration_us / us - 1) <= INTEGRATION_TOLERANCE)
		return;

	ctx_caveat(c->ctx,
		   "%s has an integration of %g us, and %s one of %g us; record the dark file at that time",
		   c->dark_name, c->dark_integration_us, what, us);
	c->dark_integration_us = 0;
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
	int dead, working;
	double mean = 0;

	for (int i = c->first; i <= c->last; i++)
		response[i] = flat->mean.level[i] - c->dark[i];

	dead = find_dead_pixels(c, flat->name, response);
	if (dead < 0)
		return dead;

	working = c->last - c->first + 1 - dead;
	for (int i = c->first; i <= c->last; i++) {
		if (c->dead[i])
			continue;

		if (flat->mean.level[i] > SATURATED)
			return ctx_bad_input(c->ctx,
					     "%s: pixel %d is saturated; record the flat with a shorter integration",
					     flat->name, i);

		mean += response[i] / working;
	}

	for (int i = c->first; i <= c->last; i++)
		if (!c->dead[i])
			c->gain[i] = mean / response[i];

	if (flat->lines_with_shadow)
		ctx_caveat(c->ctx,
			   "%s has a shadow in %llu of its %llu lines; unless that is dust, record the flat with nothing in view",
			   flat->name, flat->lines_with_shadow, flat->lines);

	correction_check_integration(c, flat->name, flat->mean.integration_us);

	return 0;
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
		ctx_caveat(ctx,
			   "%s has a level of %.0f, and a covered sensor at most %d; is it a dark file?",
			   dark_name, dark.median_level, MAX_DARK_LEVEL);

	memcpy(c->dark, dark.mean.level, sizeof(c->dark));
	c->dark_integration_us = dark.mean.integration_us;
	for (int i = first; i <= last; i++)
		c->gain[i] = 1;

	return flat_name ? derive_gains(c, &flat) : 0;
}

bool correction_sees_saturation(const struct correction *c, const struct scan *scan)
{
	for (int i = c->first; i <= c->last; i++)
		if (scan->level[i] == 255 && !c->dead[i])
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

void correction_apply(const struct correction *c, struct scan *scan)
{
	if (!c->active)
		return;

	for (int i = c->first; i <= c->last; i++)
		scan->level[i] = (scan->level[i] - c->dark[i]) * c->gain[i];

	for (int i = c->first; i <= c->last; i++)
		if (c->dead[i])
			scan->level[i] = bridge(c, scan->level, i);
}
