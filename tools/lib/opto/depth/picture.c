// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "picture.h"
#include "rays.h"

int picture_fit(struct context *ctx, struct depth_picture *p, const struct window *w)
{
	/* A row's last group can start at any pixel. */
	size_t room = window_pixels(w) + VECTOR_PIXELS;

	p->projected = false;
	if (p->pixels && same_window(&p->w, w))
		return 0;

	picture_free(p);
	p->mm = calloc(room, sizeof(*p->mm));
	p->amplitude = calloc(room, sizeof(*p->amplitude));
	if (!p->mm || !p->amplitude)
		return ctx_no_memory(ctx);

	p->w = *w;
	p->pixels = window_pixels(w);

	return 0;
}

int picture_drop_flying(struct depth_picture *p, const struct source *s, int jump_mm)
{
	size_t width = p->w.width, height = p->w.height;
	size_t stride = vector_round_up(width) + 2;
	u16 *corner;

	if (!p->bordered)
		p->bordered = calloc(stride * (height + 2), sizeof(*p->bordered));
	if (!p->bordered)
		return ctx_no_memory(s->ctx);

	corner = p->bordered + stride + 1;
	for (size_t y = 0; y < height; y++)
		memcpy(corner + y * stride, p->mm + y * width, width * sizeof(*p->mm));

	/* What a row's last group writes beyond it, the next row replaces. */
	for (size_t y = 0; y < height; y++)
		s->vector->drop_flying(p->mm + y * width, corner + y * stride, stride, jump_mm,
				       vector_round_up(width));

	return 0;
}

int picture_find_rays(struct depth_picture *p, const struct source *s, const char *needed_for)
{
	if (p->rays)
		return 0;

	return source_rays(s, needed_for, &p->rays);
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

	for (size_t i = 0; i < p->pixels; i++)
		p->axial[i] = p->rays[3 * i + 2];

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

	s->vector->scale(p->mm, p->axial, vector_round_up(p->pixels));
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
	free(p->mm);
	free(p->amplitude);
	free(p->bordered);
	free(p->rays);
	free(p->axial);
	*p = (struct depth_picture) { };
}
