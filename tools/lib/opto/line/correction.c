// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "correction.h"
#include "shadow.h"

/* Below this a flat is mostly noise. */
#define MIN_FLAT_LEVEL		16
/* More lifeless pixels side by side than this are a shadow. */
#define MAX_DEAD_RUN		2
/* The slope between two darks that are closer is mostly noise, far beyond their times. */
#define MIN_DARK_RATIO		4

int correction_check_integration(const struct correction *c, const char *what, double us)
{
	if (c->suits_any_time)
		return 0;

	return dark_check_integration(c->ctx, &c->dark, what, us, INTEGRATION_TOLERANCE);
}

/* Return: the first pixel that a passing shadow has darkened, or 0. */
static int find_passing_shadow(const struct mean_line *flat)
{
	for (int i = flat->first; i <= flat->last; i++)
		if (flat->level[i] > MAX_DARK_LEVEL &&
		    flat->least_share[i] < flat->most_share[i] / 2)
			return i;

	return 0;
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

static int derive_gains(struct correction *c, const struct mean_line *flat)
{
	int darkened = find_passing_shadow(flat);
	float response[MLX75306_NUM_PIXELS + 1];
	struct shadow shadow;
	int dead, working;
	double mean = 0;

	if (darkened)
		return ctx_bad_input(c->ctx,
				     "%s: a shadow passes over pixel %d; record the flat with nothing in view",
				     flat->name, darkened);

	for (int i = c->first; i <= c->last; i++)
		response[i] = flat->level[i] - dark_level(&c->dark, i, flat->integration_us);

	dead = find_dead_pixels(c, flat->name, response);
	if (dead < 0)
		return dead;

	working = c->last - c->first + 1 - dead;
	for (int i = c->first; i <= c->last; i++) {
		if (c->dead[i])
			continue;

		if (flat->level[i] > flat->top - 0.5f)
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

	return correction_check_integration(c, flat->name, flat->integration_us);
}

static int compare_files(struct context *ctx, const struct mean_line *dark,
			 const struct mean_line *flat)
{
	if (!flat->name)
		return 0;

	if (mean_median_level(dark) > mean_median_level(flat) + MIN_FLAT_LEVEL)
		return ctx_bad_input(ctx, "%s is brighter than %s; are --dark and --flat swapped?",
				     dark->name, flat->name);

	if (!memcmp(dark->level, flat->level, sizeof(dark->level)))
		return ctx_bad_input(ctx,
				     "%s and %s are the same capture, so the flat has almost no light",
				     dark->name, flat->name);

	return 0;
}

static int add_darks(struct correction *c, const struct string_list *names,
		     const struct mean_line *flat)
{
	struct mean_line capture, shortest = { };
	int ret;

	for (unsigned int i = 0; i < names->count; i++) {
		ret = mean_read(c->ctx, &capture, names->item[i], c->first, c->last) ?:
		      compare_files(c->ctx, &capture, flat) ?:
		      dark_add(c->ctx, &c->dark, &capture);
		if (ret)
			return ret;

		if (capture.integration_us == c->dark.shortest_us)
			shortest = capture;
	}

	/* The data sheet has no limit for what a long integration adds. */
	if (shortest.lines && mean_median_level(&shortest) > MAX_DARK_LEVEL)
		return ctx_bad_input(c->ctx,
				     "%s has a level of %.0f, and a covered sensor at most %d; is it a dark file?",
				     shortest.name, mean_median_level(&shortest), MAX_DARK_LEVEL);

	if (dark_has_slope(&c->dark) && c->dark.longest_us < MIN_DARK_RATIO * c->dark.shortest_us)
		return ctx_bad_input(c->ctx,
				     "the dark files' integrations of %g and %g us are too close; make one %d times the other or more",
				     c->dark.shortest_us, c->dark.longest_us, MIN_DARK_RATIO);

	return 0;
}

int correction_load(struct context *ctx, struct correction *c, const struct correction_files *files,
		    int first, int last)
{
	struct mean_line flat = { };
	int ret;

	*c = (struct correction) {
		.ctx = ctx,
		.active = files->darks.count || files->flat,
		.first = first,
		.last = last,
		.suits_any_time = files->suits_any_time,
	};

	ret = files->flat ? mean_read(ctx, &flat, files->flat, first, last) : 0;
	if (ret)
		return ret;

	ret = add_darks(c, &files->darks, &flat);
	if (ret)
		return ret;

	for (int i = first; i <= last; i++)
		c->gain[i] = 1;

	return files->flat ? derive_gains(c, &flat) : 0;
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
	float us = scan->integration_us;

	if (!c->active)
		return;

	for (int i = c->first; i <= c->last; i++) {
		float signal = scan->level[i] - dark_level(&c->dark, i, us);

		scan->level[i] = scan->level[i] == top ? TOP_LEVEL : signal * c->gain[i];
	}

	for (int i = c->first; i <= c->last; i++)
		if (c->dead[i])
			scan->level[i] = bridge(c, scan->level, i);
}
