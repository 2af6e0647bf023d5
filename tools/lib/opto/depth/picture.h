/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A picture of distance and amplitude, and what is done to it once it is whole.
 */
#ifndef LIBOPTO_DEPTH_PICTURE_H
#define LIBOPTO_DEPTH_PICTURE_H

#include "source.h"

/* Each array has room to the end of its last group of VECTOR_PIXELS. */
struct depth_picture {
	struct window w;
	size_t pixels;
	/* Radial or, once projected, along the axis; 0 where invalid */
	u16 *mm;
	u16 *amplitude;
	bool projected;

	/* These are made when they are first needed, and kept while the window stays the same. */
	u16 *bordered;
	/* As source_rays() gives them, and their last components alone */
	float *rays, *axial;
};

/* Make room for a picture of the window @w. */
int picture_fit(struct context *ctx, struct depth_picture *p, const struct window *w);

/* Make each pixel invalid that hangs more than @jump_mm between its neighbours on both sides. */
int picture_drop_flying(struct depth_picture *p, const struct source *s, int jump_mm);

/* @needed_for explains the error if there is no lens. */
int picture_find_rays(struct depth_picture *p, const struct source *s, const char *needed_for);

/* Turn the distances along the rays into those along the axis. */
int picture_project(struct depth_picture *p, const struct source *s);

/* After picture_find_rays(). Return: whether the pixel has a @point: x, y and z in metres. */
bool picture_point(const struct depth_picture *p, size_t pixel, float *point);

void picture_free(struct depth_picture *p);

#endif
