/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Finding the object in a line: its shadow, or a spot of light.
 */
#ifndef LIBOPTO_LINE_SHADOW_H
#define LIBOPTO_LINE_SHADOW_H

#include "edges.h"

/* The least width that lets the search itself tell an object from dust or a faulty pixel */
#define SHADOW_USUAL_WIDTH	(-1)

#define NO_CONTRAST	"the line has too little contrast"

/*
 * Measure the widest shadow with light on both sides in @count (at most 144) @values. One under
 * @min_width pixels is no object. Return: NULL, or why there are no figures that can be trusted.
 */
const char *find_shadow(const float *values, int count, double min_width, struct shadow *shadow);

/* The same for the brightest spot of light */
const char *find_spot(const float *values, int count, double min_width, struct shadow *spot);

#endif
