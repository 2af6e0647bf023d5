/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Finding a shadow in a line, to a fraction of a pixel.
 */
#ifndef LIBOPTO_LINE_SHADOW_H
#define LIBOPTO_LINE_SHADOW_H

/* The least width that lets find_shadow() itself tell an object from dust or a dead pixel */
#define SHADOW_USUAL_WIDTH	(-1)

struct shadow {
	/* Positions in pixels, from the first pixel's outer edge */
	double left, right, centroid;
	/* NULL, or why these figures may not be the object's */
	const char *doubt;
};

/*
 * Find the widest shadow with light on both sides in @count (at most 144) @values.
 * One under @min_width pixels is no object. Return: NULL, or why there is none.
 */
const char *find_shadow(const float *values, int count, double min_width, struct shadow *shadow);

#endif
