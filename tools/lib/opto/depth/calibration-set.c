// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "calibration-set.h"

/* Far beyond the sensor's range of -40 to 105 C, and its drift of a few millimetres a kelvin */
#define MIN_KELVIN		150
#define MAX_KELVIN		500
#define MAX_MM_PER_KELVIN	100
/* An offset is known only within a turn. One over this share of a turn may be some turns more. */
#define MOST_LENT_OFFSET	0.125

static int check_figures(struct context *ctx, const struct calibration *c, const char *name)
{
	if (calibration_has_false_harmonics(c))
		return ctx_bad_input(ctx,
				     "%s has a harmonic error that no light can cause; calibrate again",
				     name);

	if (c->kelvin && (c->kelvin < MIN_KELVIN || c->kelvin > MAX_KELVIN))
		return ctx_bad_input(ctx, "%s is for %g K, at which no sensor works; calibrate again",
				     name, c->kelvin);

	if (fabs(c->per_kelvin) > MAX_MM_PER_KELVIN)
		return ctx_bad_input(ctx,
				     "%s has a drift of %g mm/K, which no sensor has; calibrate again",
				     name, c->per_kelvin);

	return 0;
}

/* Unless this fails, the set takes the pixels of @c over. */
static int add(struct context *ctx, struct calibration_set *set, struct calibration *c,
	       const char *name)
{
	int ret;

	ret = check_figures(ctx, c, name);
	if (ret)
		return ret;

	for (int i = 0; i < set->count; i++)
		if (calibration_serves(&set->item[i], c->hz))
			return ctx_bad_option(ctx, "--calibration: %s and %s are for the same frequency",
					      set->name[i], name);

	if (set->count == MAX_CALIBRATIONS)
		return ctx_bad_option(ctx, "--calibration: at most two frequencies can have one");

	set->name[set->count] = name;
	set->item[set->count++] = *c;
	c->pixel = NULL;

	return 0;
}

static int load(struct context *ctx, struct calibration_set *set, const char *name)
{
	struct calibration read[MAX_CALIBRATIONS] = { };
	struct text_reader in;
	int ret, count;

	ret = refuse_other_kinds(ctx, name, BIT(FILE_CALIBRATION),
				 "--calibration takes a file from 'depthcam calibrate', and --lens one from OpenCV or ROS");
	if (ret)
		return ret;

	count = text_open(ctx, &in, name) ?: calibration_read(read, &in);
	text_close(&in);

	ret = min(count, 0);
	for (int i = 0; !ret && i < count; i++)
		ret = add(ctx, set, &read[i], in.name);

	for (int i = 0; i < MAX_CALIBRATIONS; i++)
		free(read[i].pixel);

	return ret;
}

int calibration_set_load(struct context *ctx, struct calibration_set *set,
			 const struct string_list *names)
{
	int ret = 0;

	*set = (struct calibration_set) { };

	for (unsigned int i = 0; !ret && i < names->count; i++)
		ret = load(ctx, set, names->item[i]);

	return ret;
}

/* An array without notes has only a size, and so has a calibration that was made from such. */
static bool may_have_same_window(const struct source *s, const struct calibration *c,
				 const struct window *w)
{
	const struct window unplaced = { .width = w->width, .height = w->height };

	if (s->kind == SOURCE_FRAMES)
		return false;
	if (s->kind == SOURCE_NOTED)
		return !c->kelvin && same_window(&c->w, &unplaced);

	return c->w.width == w->width && c->w.height == w->height;
}

static int check(struct calibration_set *set, int i, const struct source *s,
		 const struct exposure_sum *sum)
{
	const struct calibration *c = &set->item[i];
	bool same = same_window(&c->w, &sum->w);
	const char *name = set->name[i];

	if (!same && !may_have_same_window(s, c, &sum->w))
		return ctx_bad_input(s->ctx,
				     "%s is for another window, flip or mirror: %dx%d at %d,%d",
				     name, c->w.width, c->w.height, c->w.left, c->w.top);

	if (set->checked[i])
		return 0;

	set->checked[i] = true;

	if (!same)
		ctx_caveat(s->ctx,
			   "%s has the size of %s, but not its place, flip or mirror; it is right only if it was made from such captures",
			   name, s->name);

	if (c->kelvin && c->per_kelvin && !sum->kelvin)
		ctx_caveat(s->ctx,
			   "%s has no temperature, so the drift of %.1f mm/K in %s is not corrected",
			   s->name, c->per_kelvin, name);

	return 0;
}

static bool can_lend(const struct calibration_set *set, double other_hz)
{
	const struct calibration *c = &set->item[0];

	return set->count == 1 && other_hz && calibration_serves(c, other_hz) &&
	       fabs(c->offset) <= MOST_LENT_OFFSET * range_mm(c->hz);
}

int calibration_set_find(struct calibration_set *set, const struct source *s,
			 const struct exposure_sum *sum, double other_hz,
			 const struct calibration **found)
{
	*found = NULL;
	if (!set->count)
		return 0;

	for (int i = 0; i < set->count; i++) {
		if (calibration_serves(&set->item[i], sum->hz) || can_lend(set, other_hz)) {
			*found = &set->item[i];
			return check(set, i, s, sum);
		}
	}

	return ctx_bad_input(s->ctx,
			     "%s is for the frequency %g MHz, and the frames have %g MHz; calibrate with each frequency that --modulation has",
			     set->name[0], set->item[0].hz / 1e6, sum->hz / 1e6);
}

void calibration_set_free(struct calibration_set *set)
{
	for (int i = 0; i < MAX_CALIBRATIONS; i++) {
		free(set->item[i].pixel);
		set->item[i].pixel = NULL;
	}
}
