// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "plausible.h"

/* The output falls from about 1.5 V and saturates at 0.25 V, whatever the ADC. */
#define SAFE_SHARE_OF_DARK	(1 / 3.0)
/* It never falls under 0.2 V, so no tap is saturated that is this far above the lowest. */
#define SATURATION_OVER_FLOOR	1.25f
/* The share of the energy that a cosine may miss. Noise leaves a half, a wrong order more. */
#define MAX_UNEXPLAINED		0.2
#define ALTERNATION_RATIO	3
#define CHUNK_VALUES		4096
/* After scaling, the largest value has this many bits. */
#define SCALED_BITS		16

struct extremes {
	float lowest, highest;
};

static int find_extremes(struct depth_array *a, struct extremes *e)
{
	size_t count = depth_array_exposure_values(a);
	float lowest = INFINITY, highest = 0;

	for (size_t number = 0; number < a->exposures; number++) {
		int ret = depth_array_read(a, number);

		if (ret)
			return ret;

		for (size_t i = 0; i < count; i++) {
			lowest = min(lowest, a->values[i]);
			highest = max(highest, a->values[i]);
		}
	}

	*e = (struct extremes) { lowest, highest };

	return 0;
}

static float scale_for(struct extremes e)
{
	int bits;

	frexpf(max(e.highest, -e.lowest), &bits);

	/* The limits keep the scale itself, and its inverse, within a float. */
	return ldexpf(1, clamp(SCALED_BITS - bits, -120, 120));
}

/* Sum how far the exposure numbered @other is from the one in a->values. */
static int distance_to(struct depth_array *a, size_t other, double *distance)
{
	size_t count = depth_array_exposure_values(a);
	float chunk[CHUNK_VALUES];

	*distance = 0;

	for (size_t first = 0; first < count; first += CHUNK_VALUES) {
		size_t len = min(count - first, (size_t)CHUNK_VALUES);
		int ret;

		ret = npy_read(&a->npy, (u64)other * count + first, len, chunk);
		if (ret)
			return ret;

		for (size_t i = 0; i < len; i++)
			*distance += fabsf(a->values[first + i] - chunk[i]);
	}

	return 0;
}

/* In any moving scene, neighbouring frames are more alike than those two apart. */
static int check_alternation(struct depth_array *a)
{
	double to_second, to_third;
	int ret;

	if (a->given_frequencies != 1 || a->exposures < 3)
		return 0;

	ret = distance_to(a, 1, &to_second);
	if (ret)
		return ret;

	ret = distance_to(a, 2, &to_third);
	if (ret)
		return ret;

	if (to_second > ALTERNATION_RATIO * to_third)
		return ctx_bad_input(a->npy.ctx,
				     "the frames of %s alternate, as pairs do; give both frequencies, even if they are the same, or use the raw capture",
				     a->npy.name);

	return 0;
}

static double weigh(const struct depth_array *a, size_t pixel, const float *weight)
{
	double sum = 0;

	for (int k = 0; k < MLX75024_PHASES; k++)
		sum += (double)a->values[k * depth_array_pixels(a) + pixel] * weight[k];

	return sum;
}

/* What does not fit the delays counts as noise and makes pixels invalid. This says why. */
static void check_differences(const struct depth_array *a)
{
	const struct phase_weights *w = &a->weights;
	double signal = 0, unexplained = 0;

	for (size_t i = 0; i < depth_array_pixels(a); i++) {
		double x = weigh(a, i, w->cosine), y = weigh(a, i, w->sine);
		double rest = weigh(a, i, w->rest);

		signal += x * x + y * y;
		unexplained += rest * rest;
	}

	if (unexplained > MAX_UNEXPLAINED * signal)
		ctx_caveat(a->npy.ctx,
			   "%s is no cosine at the delays %g,%g,%g,%g: give its own with --phases, unless it holds noise or finished pictures",
			   a->npy.name, a->degrees[0], a->degrees[1], a->degrees[2], a->degrees[3]);
}

int survey_bare_array(struct depth_array *a)
{
	struct extremes extremes;
	int ret;

	ret = find_extremes(a, &extremes);
	if (ret)
		return ret;

	a->scale = scale_for(extremes);

	/* The checks below are on the first exposure. */
	ret = depth_array_read(a, 0);
	if (ret)
		return ret;

	if (a->kind == PLANES_DIFFERENCES) {
		check_differences(a);
		return 0;
	}

	a->saturation = -INFINITY;
	if (extremes.lowest < extremes.highest * SAFE_SHARE_OF_DARK)
		a->saturation = max(extremes.lowest, extremes.lowest * SATURATION_OVER_FLOOR);

	return check_alternation(a);
}
