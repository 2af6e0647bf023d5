// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The vertical register gathers dark current until a line is read, so the black level rises along
 * a straight line while the read-out runs, and steps wherever it waits. Taking each line's own
 * mean would follow that, but would add the mean's noise to the whole row as a band. So the level
 * is fitted with as few straight pieces as the noise can tell apart.
 */

#include <math.h>

#include <lib/opto/base/median.h>

#include "black.h"

/* In sigmas: the least that makes a line an outlier, a slope real, or a further piece worth it */
#define OUTLIER_SIGMAS		5
#define SLOPE_SIGMAS		4
#define SPLIT_SIGMAS		5.5
/* Of a normal variable: its standard deviation over its median absolute deviation */
#define SIGMAS_PER_MAD		1.4826f
/* Fewer lines cannot tell their noise by their differences. */
#define MIN_LINES_FOR_NOISE	16
/* Whole counts with no noise still have this much. */
#define MIN_NOISE		0.01f

/* Over some lines, of their numbers x and their levels y */
struct sums {
	double n, x, y, xx, xy;
};

static void add_line(struct sums *s, int line, double level)
{
	s->n++;
	s->x += line;
	s->y += level;
	s->xx += (double)line * line;
	s->xy += line * level;
}

static double slope_of(const struct sums *s)
{
	return s->n < 2 ? 0 : (s->xy - s->x * s->y / s->n) / (s->xx - s->x * s->x / s->n);
}

/* The sum of squares that the slope explains, and that the whole straight line does */
static double by_slope(const struct sums *s)
{
	return slope_of(s) * (s->xy - s->x * s->y / s->n);
}

static double by_line(const struct sums *s)
{
	return s->y * s->y / s->n + by_slope(s);
}

/* Return: a standard deviation that outliers do not change. This spoils @values. */
static float spread_of(float *values, int count, float *middle)
{
	*middle = median(values, count);
	for (int i = 0; i < count; i++)
		values[i] = fabsf(values[i] - *middle);

	return SIGMAS_PER_MAD * median(values, count);
}

/* A supply's ripple moves whole lines, which their pixels do not show but their differences do. */
static float noise_of(const float *level, int lines, float least)
{
	float steps[KAI29050_HEIGHT], usual_step;

	least = max(least, MIN_NOISE);
	if (lines < MIN_LINES_FOR_NOISE)
		return least;

	for (int i = 1; i < lines; i++)
		steps[i - 1] = level[i] - level[i - 1];

	return max(spread_of(steps, lines - 1, &usual_step) / (float)M_SQRT2, least);
}

static bool has_slope(const struct sums *s, float noise)
{
	return by_slope(s) > SLOPE_SIGMAS * SLOPE_SIGMAS * noise * noise;
}

/* Replace the lines from @first up to @end by the straight line of @s, or by its mean. */
static void draw(float *level, int first, int end, const struct sums *s, bool slopes)
{
	double slope = slopes ? slope_of(s) : 0;

	for (int i = first; i < end; i++)
		level[i] = s->y / s->n + slope * (i - s->x / s->n);
}

/* Hot pixels, cosmic rays and stray light in the dark columns are left out. */
static void fit_one_piece(float *level, int lines, float noise)
{
	float copy[KAI29050_HEIGHT], middle, limit;
	struct sums s = { };

	memcpy(copy, level, lines * sizeof(*copy));
	limit = OUTLIER_SIGMAS * max(spread_of(copy, lines, &middle), noise);

	for (int i = 0; i < lines; i++)
		if (fabsf(level[i] - middle) <= limit)
			add_line(&s, i, level[i]);

	draw(level, 0, lines, &s, has_slope(&s, noise));
}

/* Dark current only adds up, so a line that stands out from both its neighbours is no step. */
static void remove_spikes(float *level, int lines, float noise)
{
	for (int i = 1; i + 1 < lines; i++) {
		float middle = median((float []) { level[i - 1], level[i], level[i + 1] }, 3);

		if (fabsf(level[i] - middle) > OUTLIER_SIGMAS * noise)
			level[i] = middle;
	}
}

static struct sums sums_of(const float *level, int first, int end)
{
	struct sums s = { };

	for (int i = first; i < end; i++)
		add_line(&s, i, level[i]);

	return s;
}

/* Return: the line at which a second piece should start, or 0 if one piece fits. */
static int find_break(const float *level, int first, int end, float noise)
{
	struct sums all = sums_of(level, first, end), before = { };
	double least_gain = SPLIT_SIGMAS * SPLIT_SIGMAS * noise * noise;
	double best = by_line(&all) + least_gain;
	int at = 0;

	for (int i = first + 1; i < end; i++) {
		struct sums after;
		double fit;

		add_line(&before, i - 1, level[i - 1]);
		after = (struct sums) {
			all.n - before.n, all.x - before.x, all.y - before.y, all.xx - before.xx,
			all.xy - before.xy,
		};

		fit = by_line(&before) + by_line(&after);
		if (fit > best) {
			best = fit;
			at = i;
		}
	}

	return at;
}

static void draw_piece(const struct black_series *series, const float *common, int first, int end,
		       float common_noise)
{
	struct sums s = sums_of(common, first, end);
	bool slopes = has_slope(&s, common_noise);

	for (int output = 0; output < series->outputs; output++) {
		s = sums_of(series->level[output], first, end);
		draw(series->level[output], first, end, &s, slopes);
	}
}

/* All outputs wait together, so their mean shows the breaks with less noise. */
static void fit_pieces(const struct black_series *series, const float *noise)
{
	float common[KAI29050_HEIGHT] = { }, common_noise;
	bool starts_piece[KAI29050_HEIGHT + 1] = { };
	int lines = series->lines, first = 0;

	for (int output = 0; output < series->outputs; output++) {
		remove_spikes(series->level[output], lines, noise[output]);
		for (int i = 0; i < lines; i++)
			common[i] += series->level[output][i] / series->outputs;
	}
	common_noise = noise_of(common, lines, series->noise / sqrtf(series->outputs));

	starts_piece[lines] = true;
	while (first < lines) {
		int end = first + 1, at;

		while (!starts_piece[end])
			end++;

		at = find_break(common, first, end, common_noise);
		if (at) {
			starts_piece[at] = true;
			continue;
		}

		draw_piece(series, common, first, end, common_noise);
		first = end;
	}
}

void black_fit(const struct black_series *series)
{
	float noise[ARRAY_SIZE(series->level)];

	for (int output = 0; output < series->outputs; output++)
		noise[output] = noise_of(series->level[output], series->lines, series->noise);

	if (series->stalled) {
		fit_pieces(series, noise);
		return;
	}

	for (int output = 0; output < series->outputs; output++)
		fit_one_piece(series->level[output], series->lines, noise[output]);
}
