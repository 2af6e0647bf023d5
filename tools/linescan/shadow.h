/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Finding a shadow in a line, to a fraction of a pixel.
 */
#ifndef LINESCAN_SHADOW_H
#define LINESCAN_SHADOW_H

/* In pixels, from the outer edge of the first */
struct shadow {
	double left, right, centroid;
};

/*
 * Find the widest shadow with light on both sides in @count (at most 144) @values.
 * Return: NULL, or why there is none.
 */
const char *find_shadow(const float *values, int count, struct shadow *shadow);

#endif
