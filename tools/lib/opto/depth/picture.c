// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "picture.h"
#include "rays.h"

static size_t margin_of(const struct window *w)
{
	return vector_round_up(w->width);
}

int picture_fit(struct context *ctx, struct depth_picture *p, const struct window *w)
{
	/* A row's last group can start at any pixel. */
	size_t room = window_pixels(w) + VECTOR_PIXELS;
	u16 *margins;

	p->projected = false;
	if (p->pixels && same_window(&p->w, w))
		return 0;

	picture_free(p);
	p->w = *w;

	margins = calloc(room + 2 * margin_of(w), sizeof(*p->mm));
	p->mm = margins ? margins + margin_of(w) : NULL;
	p->amplitude = calloc(room, sizeof(*p->amplitude));
	p->status = calloc(room, sizeof(*p->status));
	p->noise = calloc(room, sizeof(*p->noise));
	if (!p->mm || !p->amplitude || !p->status || !p->noise)
		return ctx_no_memory(ctx);

	p->pixels = window_pixels(w);

	return 0;
}

int picture_find_rays(struct depth_picture *p, const struct source *s, const char *needed_for)
{
	if (p->rays)
		return 0;

	return source_rays(s, needed_for, &p->rays, &p->lens);
}

static int find_axial(struct depth_picture *p, const struct source *s)
{
	int ret;

	ret = picture_find_rays(p, s, "--z");
	if (ret)
		return ret;

	p->axial = calloc(vector_round_up(p->pixels), sizeof(*p->axial));
	if (!p->axial)
		return ctx_no_memory(s->ctx);

	for (size_t i = 0; i < p->pixels; i++) {
		p->axial[i] = p->rays[3 * i + 2];
		p->lacks_rays |= !p->axial[i];
	}

	return 0;
}

int picture_project(struct depth_picture *p, const struct source *s)
{
	int ret;

	if (!p->axial) {
		ret = find_axial(p, s);
		if (ret)
			return ret;
	}

	for (size_t i = 0; p->lacks_rays && i < p->pixels; i++)
		if (!p->axial[i])
			picture_drop(p, i, OPTO_DEPTH_NO_RAY);

	s->vector->scale(p->mm, p->noise, p->axial, vector_round_up(p->pixels));
	p->projected = true;

	return 0;
}

bool picture_point(const struct depth_picture *p, size_t pixel, float *point)
{
	const float *ray = p->rays + 3 * pixel;
	float metres = p->mm[pixel] / 1000.0f;

	if (!p->mm[pixel] || !ray[2])
		return false;

	if (p->projected)
		metres /= ray[2];

	for (int axis = 0; axis < 3; axis++)
		point[axis] = ray[axis] * metres;

	return true;
}

void picture_free(struct depth_picture *p)
{
	free(p->mm ? p->mm - margin_of(&p->w) : NULL);
	free(p->amplitude);
	free(p->status);
	free(p->noise);
	free(p->rays);
	free(p->axial);
	*p = (struct depth_picture) { };
}
