/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What the covered sensor gives. Each pixel has a fixed level, and a dark current that adds to
 * it in proportion to the integration. So captures at several integrations give a straight line.
 */
#ifndef LIBOPTO_LINE_DARK_H
#define LIBOPTO_LINE_DARK_H

#include "mean.h"

/* The arrays go by pixel number. One that is all zeros subtracts nothing. */
struct dark {
	/* Of the first capture */
	const char *name;
	int first, last, captures;
	/* The levels at the integration @us, and their rise from there */
	float level[MLX75306_NUM_PIXELS + 1], per_us[MLX75306_NUM_PIXELS + 1];
	/* All are 0 if the capture does not tell. */
	double us, shortest_us, longest_us;

	/* For the fit: the sums of the time's deviation with itself, and with each level's */
	double time_spread, joint_spread[MLX75306_NUM_PIXELS + 1];
};

int dark_add(struct context *ctx, struct dark *d, const struct mean_line *capture);

/* It is an error if @what, integrated for @us, is further than @tolerance from the captures. */
int dark_check_integration(struct context *ctx, const struct dark *d, const char *what, double us,
			   double tolerance);

static inline bool dark_has_slope(const struct dark *d)
{
	return integrations_differ(d->longest_us, d->shortest_us, INTEGRATION_TOLERANCE);
}

/* @us can be 0, for an unknown integration. */
static inline float dark_level(const struct dark *d, int pixel, float us)
{
	return d->level[pixel] + (us ? d->per_us[pixel] * (us - (float)d->us) : 0);
}

#endif
