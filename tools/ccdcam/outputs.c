// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/opto/base/median.h>
#include <lib/opto/ccd/black.h>
#include <lib/opto/ccd/levels.h>

#include "outputs.h"

/* Squares on either side of a seam; a multiple of every filter's period */
#define PATCH		8
/* A smaller step at a seam is noise. */
#define MIN_STEP	0.001

/* An output's share of the array, without the rows outside the active area */
static struct box share_of(int outputs, int half, int side)
{
	int width = kai29050_columns(outputs), rows = kai29050_register_rows(outputs);
	const struct box active_rows = {
		0, KAI29050_BORDER, KAI29050_WIDTH, KAI29050_HEIGHT - 2 * KAI29050_BORDER,
	};

	return box_overlap((struct box) { side * width, half * rows, width, rows }, active_rows);
}

static double mean_of(const float *pixels, struct box b)
{
	double sum = 0;

	for (int y = b.y; y < b.y + b.height; y++)
		for (int x = b.x; x < b.x + b.width; x++)
			sum += pixels[y * KAI29050_WIDTH + x];

	return sum / b.width / b.height;
}

static VECTORISED void subtract(float *row, int count, float level)
{
	for (int x = 0; x < count; x++)
		row[x] -= level;
}

static VECTORISED void multiply(float *pixels, struct box b, float factor)
{
	for (int y = b.y; y < b.y + b.height; y++)
		for (int x = b.x; x < b.x + b.width; x++)
			pixels[y * KAI29050_WIDTH + x] *= factor;
}

/* Return: the lowest level, which has no dark current from a stall. */
static double subtract_from_share(float *pixels, struct box share, bool stalled)
{
	struct box dark = { first_black_column(share.x), share.y, BLACK_COLUMNS, share.height };
	double mean = mean_of(pixels, dark);
	float level[KAI29050_HEIGHT] = { };

	for (int i = 0; i < share.height; i++) {
		struct box line = { dark.x, dark.y + i, dark.width, 1 };

		level[i] = stalled ? mean_of(pixels, line) : mean;
	}
	if (stalled)
		black_fit(&(struct black_series) { 1, share.height, { level }, .stalled = true });

	for (int i = 0; i < share.height; i++)
		subtract(pixels + (share.y + i) * KAI29050_WIDTH + share.x, share.width, level[i]);

	return min(level[0], level[share.height - 1]);
}

double subtract_black(float *pixels, int outputs, bool stalled)
{
	double sum = 0;

	for (int half = 0; half <= !!(outputs & KAI29050_TOP); half++)
		for (int side = 0; side <= !!(outputs & KAI29050_RIGHT); side++)
			sum += subtract_from_share(pixels, share_of(outputs, half, side), stalled);

	return sum / kai29050_num_outputs(outputs);
}

/*
 * Return: the signal before the seam at which @share starts, over that of @share. The seam runs
 * down its left side, or with @above along its first row. A step that no gains cause gives 1.
 */
static float ratio_at_seam(const float *pixels, struct box share, bool above)
{
	int length = above ? share.width : share.height, count = 0;
	float ratios[KAI29050_WIDTH / PATCH], ratio;

	for (int at = KAI29050_BORDER; at + PATCH <= length - KAI29050_BORDER; at += PATCH) {
		struct box ours = { share.x + above * at, share.y + !above * at, PATCH, PATCH };
		struct box theirs = {
			ours.x - !above * PATCH, ours.y - above * PATCH, PATCH, PATCH,
		};
		double signal = mean_of(pixels, ours);

		ratios[count++] = signal > 0 ? mean_of(pixels, theirs) / signal : 1;
	}

	/* The median, since defects fall on the seam too */
	ratio = median(ratios, count);

	return is_gain_ratio(ratio) && fabsf(ratio - 1) > MIN_STEP ? ratio : 1;
}

void match_gains(float *pixels, int outputs)
{
	int halves = outputs & KAI29050_TOP ? 2 : 1, sides = outputs & KAI29050_RIGHT ? 2 : 1;
	float factor[2][2] = { { 1 } };
	double mean_gain = 0;

	if (halves == 2)
		factor[1][0] = ratio_at_seam(pixels, share_of(outputs, 1, 0), true);

	for (int half = 0; half < halves; half++) {
		if (sides == 2)
			factor[half][1] = factor[half][0] *
					  ratio_at_seam(pixels, share_of(outputs, half, 1), false);

		for (int side = 0; side < sides; side++)
			mean_gain += 1.0 / factor[half][side] / (halves * sides);
	}

	for (int half = 0; half < halves; half++)
		for (int side = 0; side < sides; side++)
			if (factor[half][side] * mean_gain != 1)
				multiply(pixels, share_of(outputs, half, side),
					 factor[half][side] * mean_gain);
}
