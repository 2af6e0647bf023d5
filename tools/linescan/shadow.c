// SPDX-License-Identifier: GPL-2.0-only

#include <lib/median.h>
#include <opto/mlx75306.h>

#include "shadow.h"

/* Less than this is noise, or less than this share is the pixels' spread. */
#define MIN_CONTRAST		16
#define MIN_RELATIVE_CONTRAST	0.3f
/* Pixels next to an edge that its blur may reach, and beyond them that give its level */
#define GUARD			2
#define REFERENCE		9

/* The light beside the shadow that ends at @inside, going by @step */
static float bright_level(const float *values, int count, int inside, int step, float threshold)
{
	float lit[GUARD + REFERENCE], peak = threshold;
	int n = 0;

	for (int i = inside + step; i >= 0 && i < count && values[i] >= threshold &&
	     n < GUARD + REFERENCE; i += step) {
		lit[n++] = values[i];
		peak = max(peak, values[i]);
	}

	return n > 2 * GUARD ? median(lit + GUARD, n - GUARD) : peak;
}

static float dark_level(const float *values, int first, int last)
{
	float darkest = values[first], inner[MLX75306_NUM_PIXELS];
	int count = last - first + 1 - 2 * GUARD;

	if (count > 0) {
		memcpy(inner, values + first + GUARD, count * sizeof(*inner));
		return median(inner, count);
	}

	for (int i = first; i <= last; i++)
		darkest = min(darkest, values[i]);

	return darkest;
}

/*
 * Where the light crosses half way, near the shadow's last pixel @inside.
 *
 * On a gentle slope that is a linear interpolation. A sharp edge lies within
 * one pixel, whose level then tells how much of it is covered. Capping the
 * slope at half the contrast a pixel turns the first rule into the second.
 */
static double locate_edge(const float *values, int count, int inside, int step, float dark,
			  float bright)
{
	float half = (dark + bright) / 2, slope, excess;

	while (values[inside + step] < half && inside + 2 * step >= 0 && inside + 2 * step < count)
		inside += step;
	while (values[inside] >= half)
		inside -= step;

	slope = clamp(values[inside + step] - values[inside], 1.0f, (bright - dark) / 2);
	excess = values[inside] + values[inside + step] - 2 * half;

	return inside + 0.5 + step * clamp(0.5 - excess / (2 * slope), 0.0, 1.0);
}

/* Return: whether there is a dark run that touches neither end. */
static bool widest_run(const float *values, int count, float threshold, int *first, int *last)
{
	int best = 0, start = 0;

	for (int i = 0; i < count; i++) {
		if (values[i] < threshold)
			continue;
		if (start && i - start > best) {
			best = i - start;
			*first = start;
			*last = i - 1;
		}
		start = i + 1;
	}

	return best;
}

const char *find_shadow(const float *values, int count, struct shadow *shadow)
{
	float lo = values[0], hi = values[0], threshold, dark, left, right;
	double weight = 0, moment = 0;
	int first = 0, last = 0;

	for (int i = 0; i < count; i++) {
		lo = min(lo, values[i]);
		hi = max(hi, values[i]);
	}
	if (hi - lo < MIN_CONTRAST || hi - lo < hi * MIN_RELATIVE_CONTRAST)
		return "the line has too little contrast";

	threshold = (lo + hi) / 2;
	if (!widest_run(values, count, threshold, &first, &last))
		return "the shadow runs off the end of the window";

	dark = dark_level(values, first, last);
	left = bright_level(values, count, first, -1, threshold);
	right = bright_level(values, count, last, 1, threshold);
	shadow->left = locate_edge(values, count, first, -1, dark, left);
	shadow->right = locate_edge(values, count, last, 1, dark, right);

	for (int i = max(first - GUARD, 0); i <= min(last + GUARD, count - 1); i++) {
		float bright = 2 * i < first + last ? left : right;
		float depth = (bright - values[i]) / (bright - dark);

		weight += depth;
		moment += depth * (i + 0.5);
	}
	shadow->centroid = weight > 0 ? moment / weight : (shadow->left + shadow->right) / 2;

	return NULL;
}
