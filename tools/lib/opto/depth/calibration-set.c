// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "calibration-set.h"

/* Far beyond the sensor's range of -40 to 105 C, and its drift of a few millimetres a kelvin */
#define MIN_KELVIN		150
#define MAX_KELVIN		500
#define MAX_MM_PER_KELVIN	100

static bool serves(const struct calibration *c, double hz)
{
	return fabs(c->hz / hz - 1) <= 0.001;
}

static int load(struct context *ctx, struct calibration *c, const char *name)
{
	struct text_reader in;
	int ret;

	ret = refuse_other_kinds(ctx, name, BIT(FILE_CALIBRATION),
				 "--calibration takes a file from 'depthcam calibrate', and --lens one from OpenCV or ROS");
	if (ret)
		return ret;

	ret = text_open(ctx, &in, name);
	if (!ret)
		ret = calibration_read(c, &in);
	text_close(&in);
	if (ret)
		return ret;

	if (calibration_has_false_harmonics(c))
		return ctx_bad_input(ctx,
				     "%s has a harmonic error that no light can cause; calibrate again",
				     in.name);

	if (c->kelvin && (c->kelvin < MIN_KELVIN || c->kelvin > MAX_KELVIN))
		return ctx_bad_input(ctx, "%s is for %g K, at which no sensor works; calibrate again",
				     in.name, c->kelvin);

	if (fabs(c->per_kelvin) > MAX_MM_PER_KELVIN)
		return ctx_bad_input(ctx,
				     "%s has a drift of %g mm/K, which no sensor has; calibrate again",
				     in.name, c->per_kelvin);

	return 0;
}

int calibration_set_load(struct context *ctx, struct calibration_set *set,
			 const struct string_list *names)
{
	*set = (struct calibration_set) { .names = names };

	if (names->count > MAX_CALIBRATIONS)
		return ctx_bad_option(ctx, "--calibration: at most one for each of two frequencies");

	for (unsigned int i = 0; i < names->count; i++) {
		int ret = load(ctx, &set->item[i], names->item[i]);

		if (ret)
			return ret;
	}

	if (names->count == 2 && serves(&set->item[0], set->item[1].hz))
		return ctx_bad_option(ctx, "--calibration: %s and %s are for the same frequency",
				      names->item[0], names->item[1]);

	return 0;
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

static int check(struct calibration_set *set, unsigned int i, const struct source *s,
		 const struct exposure_sum *sum)
{
	const struct calibration *c = &set->item[i];
	bool same = same_window(&c->w, &sum->w);
	const char *name = set->names->item[i];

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

int calibration_set_find(struct calibration_set *set, const struct source *s,
			 const struct exposure_sum *sum, const struct calibration **found)
{
	*found = NULL;
	if (!set->names->count)
		return 0;

	for (unsigned int i = 0; i < set->names->count; i++) {
		if (serves(&set->item[i], sum->hz)) {
			*found = &set->item[i];
			return check(set, i, s, sum);
		}
	}

	return ctx_bad_input(s->ctx, "%s is for the frequency %g MHz, and the frames have %g MHz",
			     set->names->item[0], set->item[0].hz / 1e6, sum->hz / 1e6);
}

void calibration_set_free(struct calibration_set *set)
{
	for (int i = 0; i < MAX_CALIBRATIONS; i++) {
		free(set->item[i].pixel);
		set->item[i].pixel = NULL;
	}
}
