// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <lib/opto/median.h>
#include <opto/mlx75306.h>

#include "shadow.h"

/* Less than this is noise, or less than this share is the pixels' spread. */
#define MIN_CONTRAST		16
#define MIN_RELATIVE_CONTRAST	0.3f
/* Pixels next to an edge that its blur may reach, and beyond them that give its level */
#define GUARD			2
#define REFERENCE		9
/* Widths in pixels: a speck darkens one or two, and a shadow under four none of them fully. */
#define SPECK_WIDTH		2.5
#define FULL_SHADOW_WIDTH	3.75
/* A shadow this many times narrower than one that runs off the end is taken for dust. */
#define SPECK_RATIO		5

#define RUNS_OFF	"the shadow runs off the end of the window"
#define WIDER_RUNS_OFF	\
	"a wider shadow runs off the end, and may be the object; if not, give --min-width"
#define MAY_BE_SPLIT	\
	"another shadow is very near: a clear object or a stuck pixel can split it in two"

/* Dark pixels side by side */
struct run {
	int first, last;
};

struct runs {
	int count;
	struct run run[MLX75306_NUM_PIXELS / 2 + 1];
};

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

static int length_of(const struct run *run)
{
	return run ? run->last - run->first + 1 : 0;
}

static void find_runs(const float *values, int count, float threshold, struct runs *runs)
{
	runs->count = 0;

	for (int i = 0; i < count; i++) {
		if (values[i] >= threshold)
			continue;

		if (!i || values[i - 1] >= threshold)
			runs->run[runs->count++].first = i;
		runs->run[runs->count - 1].last = i;
	}
}

/* Return: the widest of the runs that reach an end, or of those that do not; or NULL. */
static const struct run *widest_run(const struct runs *runs, int count, bool at_an_end)
{
	const struct run *widest = NULL;

	for (const struct run *run = runs->run; run < runs->run + runs->count; run++) {
		bool reaches_an_end = !run->first || run->last == count - 1;

		if (reaches_an_end == at_an_end && length_of(run) > length_of(widest))
			widest = run;
	}

	return widest;
}

/* Whether so little light parts @run from another that both may be one object's shadow */
static bool has_close_neighbour(const struct runs *runs, const struct run *run)
{
	for (const struct run *other = runs->run; other < runs->run + runs->count; other++) {
		int gap = max(other->first - run->last, run->first - other->last) - 1;

		if (other != run && gap < SPECK_WIDTH && length_of(other) > SPECK_WIDTH)
			return true;
	}

	return false;
}

static void measure_run(const float *values, int count, const struct run *run, float threshold,
			struct shadow *shadow)
{
	int first = run->first, last = run->last;
	float dark = dark_level(values, first, last);
	float left = bright_level(values, count, first, -1, threshold);
	float right = bright_level(values, count, last, 1, threshold);
	double weight = 0, moment = 0;

	shadow->left = locate_edge(values, count, first, -1, dark, left);
	shadow->right = locate_edge(values, count, last, 1, dark, right);

	for (int i = max(first - GUARD, 0); i <= min(last + GUARD, count - 1); i++) {
		float bright = 2 * i < first + last ? left : right;
		float depth = (bright - values[i]) / (bright - dark);

		weight += depth;
		moment += depth * (i + 0.5);
	}
	shadow->centroid = weight > 0 ? moment / weight : (shadow->left + shadow->right) / 2;
}

/* Return: NULL, or why a shadow of @width is no object. @cut_width is the widest at an end. */
static const char *rule_out(double width, int cut_width, double min_width)
{
	bool usual = min_width == SHADOW_USUAL_WIDTH;
	double least = min_width;

	if (usual)
		least = max(SPECK_WIDTH, (double)cut_width / SPECK_RATIO);
	if (usual && cut_width > width)
		least = max(least, FULL_SHADOW_WIDTH);

	if (width >= least)
		return NULL;
	if (cut_width > width)
		return RUNS_OFF;
	if (usual)
		return "the only shadow is as narrow as dust or a dead pixel; --min-width takes it";

	return "the widest shadow is under --min-width";
}

const char *find_shadow(const float *values, int count, double min_width, struct shadow *shadow)
{
	float lo = values[0], hi = values[0], threshold;
	bool usual = min_width == SHADOW_USUAL_WIDTH;
	const struct run *run;
	struct runs runs;
	int cut_width;
	double width;

	for (int i = 0; i < count; i++) {
		lo = min(lo, values[i]);
		hi = max(hi, values[i]);
	}
	if (hi - lo < MIN_CONTRAST || hi - lo < hi * MIN_RELATIVE_CONTRAST)
		return "the line has too little contrast";

	threshold = (lo + hi) / 2;
	find_runs(values, count, threshold, &runs);
	run = widest_run(&runs, count, false);
	if (!run)
		return RUNS_OFF;

	measure_run(values, count, run, threshold, shadow);
	width = shadow->right - shadow->left;
	cut_width = length_of(widest_run(&runs, count, true));

	if (has_close_neighbour(&runs, run))
		shadow->doubt = MAY_BE_SPLIT;
	else if (usual && cut_width > width)
		shadow->doubt = WIDER_RUNS_OFF;
	else if (usual && width < FULL_SHADOW_WIDTH)
		shadow->doubt = "a shadow under four pixels reads too wide, and may be dust";
	else
		shadow->doubt = NULL;

	return rule_out(width, cut_width, min_width);
}
