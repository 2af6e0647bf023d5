/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The two outer edges of a shadow, sharp or soft, to a fraction of a pixel.
 */
#ifndef LIBOPTO_LINE_EDGES_H
#define LIBOPTO_LINE_EDGES_H

#include <opto/types.h>

/* Pixels side by side */
struct run {
	int first, last;
};

/* Where a shadow lies, to whole pixels */
struct outline {
	const float *values;
	int count;
	/* A spot of light has its @values negated, which makes it a shadow. */
	bool is_spot;
	/* The shadow; and around it the pixels up to the next shadows, or to the line's ends */
	struct run object, clear;
};

struct shadow {
	/* Positions in pixels, from the first pixel's outer edge */
	double left, right, centroid;
	/* How far each edge's penumbra reaches to either side of it, in pixels */
	double reach;
	/* The light beside the shadow, and that on its floor */
	double light, floor;
	/* The pixels that the figures rest on */
	struct run used;
};

#define RUNS_OFF	"the shadow runs off the end of the window"

/* Return: NULL, or why the edges cannot be trusted. */
const char *measure_edges(const struct outline *outline, struct shadow *shadow);

static inline int run_length(const struct run *run)
{
	return run->last - run->first + 1;
}

#endif
