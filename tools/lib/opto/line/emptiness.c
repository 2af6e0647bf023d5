// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A bare lamp gives a smooth arch, roughened by the pixels' own spread. So the dust is filled in,
 * and what is left must not sag below the arch by more than that spread explains.
 */

#include <math.h>

#include <lib/opto/base/median.h>
#include <opto/mlx75306.h>

#include "emptiness.h"

/* Lengths are in pixels. */
#define SMOOTHING	7
/* Dust that is not on the glass has a penumbra of up to this width. */
#define DUST_BLUR	7
/* Two dark bands this wide can be the walls of a clear object. */
#define BAND_WIDTH	3
/* The sag that any lamp may have, and what each unit of the pixels' spread adds to that */
#define LEAST_SAG	0.03f
#define SAG_PER_SPREAD	1.3f
/* The same for the pixel at an end, which no neighbours steady */
#define LEAST_END_DROP	0.06f
#define DROP_PER_SPREAD	3.2f
/* The same for a pixel that belongs to a dip */
#define LEAST_DIP	0.03f
#define DIP_PER_SPREAD	3.0f
/* The least share of its peak that a lamp has at the ends, without and with a flat */
#define DIMMEST_END	0.4f
#define DIMMEST_FLAT_END 0.85f

#define AT_AN_END	"something is partly in view, at an end of the window"
#define PALE		"something pale is in view"
#define THIN		"something thin is in view"
#define TWO_BANDS	"two dark bands are in view, which may be a clear object"

/* About the standard deviation of the pixels' gains, as a share */
static float spread_of(const float *levels, int count)
{
	float steps[MLX75306_NUM_PIXELS];

	for (int i = 1; i < count; i++)
		steps[i - 1] = fabsf(levels[i] - levels[i - 1]) /
			       max((levels[i] + levels[i - 1]) / 2, 1.0f);

	return select_rank(steps, count - 1, (count - 1) / 2);
}

/* A stuck pixel would raise the arch. */
static void drop_spikes(const float *levels, int count, float *out)
{
	for (int i = 0; i < count; i++) {
		float before = levels[i ? i - 1 : 1], after = levels[i < count - 1 ? i + 1 : i - 1];

		out[i] = min(levels[i], max(before, after));
	}
}

/* Fill each dip that is narrower than @width, unless it reaches an end. */
static void fill_dips(const float *levels, int count, int width, float *filled)
{
	for (int i = 0; i < count; i++)
		filled[i] = INFINITY;

	for (int start = 1 - width; start < count; start++) {
		int first = max(start, 0), last = min(start + width, count) - 1;
		float highest = levels[first];

		for (int i = first + 1; i <= last; i++)
			highest = max(highest, levels[i]);
		for (int i = first; i <= last; i++)
			filled[i] = min(filled[i], highest);
	}
}

/* Return: NULL if each dip that has been filled hides less light than @dust_pixels get. */
static const char *check_dips(const float *levels, const float *filled, int count,
			      double dust_pixels, float spread)
{
	int bands = 0, run = 0;
	float hidden = 0;

	for (int i = 0; i < count; i++) {
		float depth = 1 - levels[i] / max(filled[i], 1.0f);

		hidden = depth > LEAST_DIP + DIP_PER_SPREAD * spread ? hidden + depth : 0;
		if (hidden > dust_pixels)
			return THIN;

		run = depth > 0.5f ? run + 1 : 0;
		bands += run == BAND_WIDTH;
	}

	return bands > 1 ? TWO_BANDS : NULL;
}

/* Return: how many running means there are now in @means. */
static int smooth(const float *levels, int count, float *means)
{
	int width = min(SMOOTHING, count);
	float sum = 0;

	for (int i = 0; i < count; i++) {
		sum += levels[i] - (i >= width ? levels[i - width] : 0);
		if (i >= width - 1)
			means[i - width + 1] = sum / width;
	}

	return count - width + 1;
}

static float on_chord(const float *v, int from, int to, int at)
{
	return v[from] + (v[to] - v[from]) * (at - from) / (to - from);
}

/* Return: the largest share by which @v lies under a string that is stretched over it. */
static float deepest_sag(const float *v, int count)
{
	int rests_on[MLX75306_NUM_PIXELS], rests = 0;
	float deepest = 0;

	for (int i = 0; i < count; i++) {
		while (rests > 1 && v[rests_on[rests - 1]] <=
				    on_chord(v, rests_on[rests - 2], i, rests_on[rests - 1]))
			rests--;
		rests_on[rests++] = i;
	}

	for (int r = 1; r < rests; r++) {
		int from = rests_on[r - 1], to = rests_on[r];

		for (int i = from + 1; i < to; i++)
			deepest = max(deepest, 1 - v[i] / on_chord(v, from, to, i));
	}

	return deepest;
}

const char *check_emptiness(const float *levels, int count, double dust_pixels, bool is_flat)
{
	float plain[MLX75306_NUM_PIXELS], filled[MLX75306_NUM_PIXELS], means[MLX75306_NUM_PIXELS];
	float spread, peak = 0, least_end;
	int last;

	if (count < 2)
		return AT_AN_END;

	spread = spread_of(levels, count);
	drop_spikes(levels, count, plain);
	fill_dips(plain, count, min(dust_pixels, count) + DUST_BLUR, filled);

	last = smooth(filled, count, means) - 1;
	for (int i = 0; i <= last; i++)
		peak = max(peak, means[i]);

	if (min(means[0], means[last]) < peak * (is_flat ? DIMMEST_FLAT_END : DIMMEST_END))
		return AT_AN_END;

	least_end = 1 - LEAST_END_DROP - DROP_PER_SPREAD * spread;
	if (plain[0] < least_end * means[0] || plain[count - 1] < least_end * means[last])
		return AT_AN_END;

	if (deepest_sag(means, last + 1) > LEAST_SAG + SAG_PER_SPREAD * spread)
		return PALE;

	return check_dips(plain, filled, count, dust_pixels, spread);
}
