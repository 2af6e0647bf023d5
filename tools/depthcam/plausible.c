// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/caveat.h>

#include "plausible.h"

/* The output falls from about 1.5 V and saturates at 0.25 V, whatever the ADC. */
#define SAFE_SHARE_OF_DARK	(1 / 3.0)
/* The share of the energy that a cosine may miss. Noise leaves a half, a wrong order more. */
#define MAX_UNEXPLAINED		0.2
#define ALTERNATION_RATIO	3

static size_t values_an_exposure(const struct source *s)
{
	return RAW_PLANES * window_pixels(&s->exposure.w);
}

static bool may_be_saturated(const struct source *s)
{
	float lowest = INFINITY, highest = 0;

	for (size_t i = 0; i < s->npy_count * values_an_exposure(s); i++) {
		lowest = min(lowest, s->npy.values[i]);
		highest = max(highest, s->npy.values[i]);
	}

	return lowest < highest * SAFE_SHARE_OF_DARK;
}

static double distance_between(const struct source *s, size_t one, size_t other)
{
	size_t size = values_an_exposure(s);
	double sum = 0;

	for (size_t i = 0; i < size; i++)
		sum += fabsf(s->npy.values[one * size + i] - s->npy.values[other * size + i]);

	return sum;
}

/* In any moving scene, neighbouring frames are more alike than those two apart. */
static bool alternates(const struct source *s)
{
	if (s->npy_count < 3)
		return false;

	return distance_between(s, 0, 1) > ALTERNATION_RATIO * distance_between(s, 0, 2);
}

void check_bare_taps(const struct source *s)
{
	if (may_be_saturated(s))
		caveat("%s does not tell where its samples saturate, and some are low enough; such pixels are wrong, and only a raw capture marks them",
		       s->name);

	if (s->given_frequencies == 1 && alternates(s))
		caveat("the frames of %s alternate, as pairs do; give both frequencies, or use the raw capture",
		       s->name);
}

/* Four samples fix an offset, an amplitude and a phase, which leaves one to check them by. */
void check_differences(const struct source *s)
{
	size_t pixels = window_pixels(&s->exposure.w);
	double signal = 0, unexplained = 0, cosine[4], sine[4];

	for (int k = 0; k < 4; k++) {
		cosine[k] = cos(s->degrees[k] * M_PI / 180);
		sine[k] = sin(s->degrees[k] * M_PI / 180);
	}

	for (size_t i = 0; i < pixels; i++) {
		double x = 0, y = 0, rest[4], offset = 0;

		for (int k = 0; k < 4; k++) {
			x += s->npy.values[k * pixels + i] * s->cosine[k];
			y += s->npy.values[k * pixels + i] * s->sine[k];
		}
		signal += 2 * (x * x + y * y);

		for (int k = 0; k < 4; k++) {
			rest[k] = s->npy.values[k * pixels + i] - x * cosine[k] - y * sine[k];
			offset += rest[k] / 4;
		}
		for (int k = 0; k < 4; k++)
			unexplained += (rest[k] - offset) * (rest[k] - offset);
	}

	if (unexplained > MAX_UNEXPLAINED * signal)
		caveat("%s is no cosine at the delays %g,%g,%g,%g: give its own with --phases, unless it holds noise or finished pictures",
		       s->name, s->degrees[0], s->degrees[1], s->degrees[2], s->degrees[3]);
}
