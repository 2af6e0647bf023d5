// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/opto/line/recording.h>

#include "peaks.h"

/* A peak stands so many counts over its valleys, and so much more than uneven pixels explain. */
#define LEAST_RISE	3
#define LEAST_RATIO	1.3
/* Only the light above this share of a peak places it, which leaves faint neighbours out. */
#define FOOT		0.25

struct trace {
	double level[MLX75306_NUM_PIXELS];
	int count;
	/* The level without light */
	double floor;
};

/* Return: the lowest level from @top on in the direction @step, before a higher one comes. */
static double col(const struct trace *t, int top, int step)
{
	double lowest = t->level[top];

	/* Of two equal tops, the first is the higher. */
	for (int i = top + step; i >= 0 && i < t->count; i += step) {
		if (t->level[i] > t->level[top] || (step < 0 && t->level[i] == t->level[top]))
			break;
		lowest = min(lowest, t->level[i]);
	}

	return lowest;
}

static bool is_peak(const struct trace *t, int top)
{
	double base = max(col(t, top, -1), col(t, top, 1));

	/* A saturated peak ends at the limit, however tall it is. */
	if (t->level[top] >= TOP_LEVEL)
		return !top || t->level[top - 1] < TOP_LEVEL;

	return t->level[top] - base >= LEAST_RISE &&
	       t->level[top] - t->floor >= LEAST_RATIO * (base - t->floor);
}

static double lowest_of(const struct trace *t, int first, int last)
{
	double lowest = t->level[first];

	for (int i = first; i <= last; i++)
		lowest = min(lowest, t->level[i]);

	return lowest;
}

/* The peak at @top has the pixels between its neighbours' tops, @before and @after. */
static struct peak measure_peak(const struct trace *t, int before, int top, int after)
{
	double base = max(lowest_of(t, before, top), lowest_of(t, top, after));
	double foot = max(base, t->floor + FOOT * (t->level[top] - t->floor));
	double half = max(base, (t->level[top] + t->floor) / 2), sum = 0, moment = 0;
	int first = top, last = top;

	/* A shoulder must not pull the centre, so each flank ends a pixel below half the height. */
	while (first > before && t->level[first] > half)
		first--;
	while (last < after && t->level[last] > half)
		last++;

	for (int i = first; i <= last; i++) {
		sum += max(t->level[i] - foot, 0);
		moment += max(t->level[i] - foot, 0) * i;
	}

	return (struct peak) {
		.pixel = sum ? moment / sum : top,
		.height = t->level[top] - base,
		.is_saturated = t->level[top] >= TOP_LEVEL,
	};
}

static int drop_lowest(struct peak *peaks, int count)
{
	int lowest = 0;

	for (int i = 1; i < count; i++)
		if (peaks[i].height < peaks[lowest].height)
			lowest = i;

	memmove(peaks + lowest, peaks + lowest + 1, (count - lowest - 1) * sizeof(*peaks));

	return count - 1;
}

static void rank_peaks(struct peak *peaks, int count)
{
	for (struct peak *peak = peaks; peak < peaks + count; peak++) {
		double tallest = 1;

		for (int i = 0; i < count; i++) {
			peak->rank += peaks[i].height >= peak->height;
			tallest = max(tallest, peaks[i].height);
		}

		peak->share = peak->height / tallest;
	}
}

int find_peaks(const struct opto_spectrum *spectrum, struct peak peaks[MOST_PEAKS])
{
	struct trace t = { .count = spectrum->pixels };
	int tops[MLX75306_NUM_PIXELS], count = 0;
	struct peak all[MLX75306_NUM_PIXELS];

	for (int i = 0; i < t.count; i++)
		t.level[i] = spectrum->status[i] & OPTO_PIXEL_SATURATED ? TOP_LEVEL :
									  spectrum->intensity[i];
	t.floor = lowest_of(&t, 0, t.count - 1);

	for (int i = 0; i < t.count; i++)
		if (is_peak(&t, i))
			tops[count++] = i;

	for (int n = 0; n < count; n++) {
		all[n] = measure_peak(&t, n ? tops[n - 1] : 0, tops[n],
				      n + 1 < count ? tops[n + 1] : t.count - 1);
		all[n].pixel += spectrum->pixel[0];
	}

	while (count > MOST_PEAKS)
		count = drop_lowest(all, count);
	memcpy(peaks, all, count * sizeof(*all));
	rank_peaks(peaks, count);

	return count;
}
