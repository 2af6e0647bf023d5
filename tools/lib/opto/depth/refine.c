// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "flying.h"
#include "refine.h"

static int drop_flying(struct refiner *r, struct depth_picture *p, const struct source *s)
{
	double metres = s->config->flying_metres;

	if (!r->suspects)
		r->suspects = calloc(p->pixels + VECTOR_PIXELS, sizeof(*r->suspects));
	if (!r->suspects)
		return ctx_no_memory(s->ctx);

	flying_drop(p, s->vector, metres == SETTING_UNSET ? 0 : metres * 1000, r->suspects);

	return 0;
}

/* New estimates are all invalid. */
static int make_room(struct context *ctx, struct estimates *e, size_t pixels)
{
	if (!e->mm)
		e->mm = calloc(2 * pixels, sizeof(*e->mm));
	if (!e->mm)
		return ctx_no_memory(ctx);

	e->variance = e->mm + pixels;

	return 0;
}

static int blend_with_past(struct refiner *r, struct depth_picture *p, const struct source *s)
{
	size_t count = vector_round_up(p->pixels);
	int ret;

	ret = make_room(s->ctx, &r->past, count);
	if (ret)
		return ret;

	s->vector->blend(r->past, count, p->mm, p->noise);

	return 0;
}

static struct estimates bordered_row(const struct refiner *r, size_t stride, size_t y)
{
	size_t at = (y + SMOOTH_REACH) * stride + SMOOTH_REACH;

	return (struct estimates) { r->bordered.mm + at, r->bordered.variance + at };
}

static int smooth(struct refiner *r, struct depth_picture *p, const struct source *s)
{
	size_t width = p->w.width, height = p->w.height;
	size_t stride = vector_round_up(width) + 2 * SMOOTH_REACH;
	int ret;

	ret = make_room(s->ctx, &r->bordered, stride * (height + 2 * SMOOTH_REACH));
	if (ret)
		return ret;

	for (size_t y = 0, i = 0; y < height; y++) {
		struct estimates row = bordered_row(r, stride, y);

		for (size_t x = 0; x < width; x++, i++) {
			row.mm[x] = p->mm[i];
			row.variance[x] = p->noise[i] * p->noise[i];
		}
	}

	/* What a row's last group writes beyond it, the next row replaces. */
	for (size_t y = 0; y < height; y++)
		s->vector->smooth(bordered_row(r, stride, y), stride, vector_round_up(width),
				  p->mm + y * width, p->noise + y * width);

	return 0;
}

static int apply_lens(struct depth_picture *p, const struct source *s)
{
	if (s->config->radial)
		return picture_find_rays(p, s, NULL);

	return picture_project(p, s);
}

int refine_picture(struct refiner *r, struct depth_picture *p, const struct source *s)
{
	const struct depth_config *config = s->config;
	int ret = 0;

	if (!same_window(&r->w, &p->w))
		refiner_free(r);
	r->w = p->w;

	if (config->flying_metres)
		ret = drop_flying(r, p, s);
	if (!ret && config->temporal_filter)
		ret = blend_with_past(r, p, s);
	if (!ret && config->spatial_filter)
		ret = smooth(r, p, s);
	if (!ret && (config->lens || config->z))
		ret = apply_lens(p, s);

	return ret;
}

void refiner_free(struct refiner *r)
{
	free(r->suspects);
	free(r->past.mm);
	free(r->bordered.mm);
	*r = (struct refiner) { };
}
