// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include "flatness.h"

/* The sides of the blocks whose means give the global figures, and whose spread the local */
#define GLOBAL_SIDE	10
#define LOCAL_SIDE	3
#define MM_PER_CM	10

/* Over the whole blocks that have no invalid pixel */
struct blocks {
	int count;
	/* Of the blocks' means */
	double lowest, highest, mean;
	/* The mean of the variances within the blocks */
	double variance;
};

static void add_block(struct blocks *b, const struct opto_depth *picture, const u16 *values,
		      size_t corner, int side)
{
	double sum = 0, squares = 0, mean;
	int pixels = side * side;

	for (int y = 0; y < side; y++) {
		for (int x = 0; x < side; x++) {
			size_t at = corner + (size_t)y * picture->width + x;

			if (!picture->mm[at])
				return;

			sum += values[at];
			squares += (double)values[at] * values[at];
		}
	}

	mean = sum / pixels;
	b->count++;
	b->lowest = min(b->lowest, mean);
	b->highest = max(b->highest, mean);
	b->mean += (mean - b->mean) / b->count;
	b->variance += ((squares - sum * sum / pixels) / pixels - b->variance) / b->count;
}

static struct blocks survey(const struct opto_depth *picture, const u16 *values, int side)
{
	struct blocks b = { .lowest = INFINITY };

	for (int top = 0; top + side <= picture->height; top += side)
		for (int left = 0; left + side <= picture->width; left += side)
			add_block(&b, picture, values, (size_t)top * picture->width + left, side);

	return b;
}

bool measure_uniformity(const struct opto_depth *picture, struct uniformity *u)
{
	struct blocks depth = survey(picture, picture->mm, GLOBAL_SIDE);
	struct blocks light = survey(picture, picture->amplitude, GLOBAL_SIDE);
	struct blocks local_depth = survey(picture, picture->mm, LOCAL_SIDE);
	struct blocks local_light = survey(picture, picture->amplitude, LOCAL_SIDE);

	*u = (struct uniformity) {
		.pdnu_global_cm = (depth.highest - depth.lowest) / MM_PER_CM,
		.pdnu_local_cm = sqrt(local_depth.variance) / MM_PER_CM,
		.pnnu_global_percent = 100 * (light.highest - light.lowest) / light.mean,
		.pnnu_local_percent = 100 * sqrt(local_light.variance) / local_light.mean,
		.blocks = (picture->width / GLOBAL_SIDE) * (picture->height / GLOBAL_SIDE),
		.blocks_used = depth.count,
	};

	return depth.count;
}
