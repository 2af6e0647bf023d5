/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A picture of distance and amplitude, and what is done to it once it is whole.
 */
#ifndef LIBOPTO_DEPTH_PICTURE_H
#define LIBOPTO_DEPTH_PICTURE_H

#include "source.h"

/* The arrays are as in struct opto_depth. Each has room to the end of its last group of pixels. */
struct depth_picture {
	struct window w;
	size_t pixels;
	/* This one also has a row of zeros before and after it. */
	u16 *mm;
	u16 *amplitude;
	u8 *status;
	float *noise;
	bool projected;

	/* These are made when they are first needed, and kept while the window stays the same. */
	struct opto_lens lens;
	/* As source_rays() gives them, and their last components alone */
	float *rays, *axial;
	bool lacks_rays;
};

/* Make room for a picture of the window @w. */
int picture_fit(struct context *ctx, struct depth_picture *p, const struct window *w);

/* Make a @pixel invalid, for that @reason and any that it has. */
static inline void picture_drop(struct depth_picture *p, size_t pixel,
				enum opto_depth_status reason)
{
	p->mm[pixel] = 0;
	p->status[pixel] |= reason;
}

/* @needed_for explains the error if there is no lens. */
int picture_find_rays(struct depth_picture *p, const struct source *s, const char *needed_for);

/* Turn the distances along the rays into those along the axis. */
int picture_project(struct depth_picture *p, const struct source *s);

/* After picture_find_rays(). Return: whether the pixel has a @point: x, y and z in metres. */
bool picture_point(const struct depth_picture *p, size_t pixel, float *point);

void picture_free(struct depth_picture *p);

#endif
