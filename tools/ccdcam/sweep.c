// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/cli/cli.h>

#include "sweep.h"

#define EXPOSURE_TOLERANCE	0.001

void sweep_init(struct sweep *sweep)
{
	sweep->least_celsius = NAN;
	sweep->most_celsius = NAN;
}

struct pair *sweep_add_pair(struct sweep *sweep, double seconds, bool is_flat)
{
	struct pair *pair = &sweep->pairs[sweep->count++];

	*pair = (struct pair) { .seconds = seconds, .is_flat = is_flat };

	return pair;
}

/* fmin() and fmax() pass over a NaN. */
void sweep_note_temperature(struct sweep *sweep, double celsius)
{
	sweep->least_celsius = fmin(sweep->least_celsius, celsius);
	sweep->most_celsius = fmax(sweep->most_celsius, celsius);
}

static void add_every_other(struct pair_sums *sums, const float *one, const float *other, int x,
			    int end)
{
	struct pair_sums s = *sums;

	for (; x < end; x += 2) {
		double difference = (double)one[x] - other[x];

		s.count++;
		s.sum += (double)one[x] + other[x];
		s.difference += difference;
		s.squares += difference * difference;
	}

	*sums = s;
}

void pair_add_rows(struct pair *pair, const struct layout *layout, int y, const float *one,
		   const float *other)
{
	for (int i = 0; i < layout->outputs; i++) {
		struct opto_area area = layout->output[i].area;

		if (y < area.y || y >= area.y + area.height)
			continue;

		for (int x = area.x; x < area.x + 2; x++)
			add_every_other(&pair->of[i][y % 2 * 2 + x % 2], one, other, x,
					area.x + area.width);
	}
}

/* The mean difference is left out of the variance, since a lamp and an offset both drift. */
struct moments pair_moments(const struct pair *pair, int output, int place)
{
	struct pair_sums s = { };
	double drift;

	for (int i = 0; i < PLACES; i++) {
		const struct pair_sums *part = &pair->of[output][i];

		if (place != ALL_PLACES && place != i)
			continue;

		s.count += part->count;
		s.sum += part->sum;
		s.difference += part->difference;
		s.squares += part->squares;
	}

	drift = s.difference / s.count;

	return (struct moments) { s.sum / s.count / 2, (s.squares / s.count - drift * drift) / 2 };
}

bool is_same_exposure(double one, double other)
{
	return fabs(one - other) <= EXPOSURE_TOLERANCE * max(one, other);
}
