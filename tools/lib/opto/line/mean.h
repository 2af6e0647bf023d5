/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The mean of many lines that were exposed alike.
 */
#ifndef LIBOPTO_LINE_MEAN_H
#define LIBOPTO_LINE_MEAN_H

#include <math.h>

#include "recording.h"

/* Two integrations that differ by less than this share count as the same. */
#define INTEGRATION_TOLERANCE	0.1

/* The arrays go by pixel number. One that is all zeros has no lines. */
struct mean_line {
	const char *name;
	int first, last;
	u64 lines;
	double level[MLX75306_NUM_PIXELS + 1];
	float highest[MLX75306_NUM_PIXELS + 1];
	/* The extremes of a pixel's share of its line's light, which flicker leaves alone */
	float least_share[MLX75306_NUM_PIXELS + 1], most_share[MLX75306_NUM_PIXELS + 1];
	/* 0 if the lines do not tell */
	double integration_us;
	/* The highest level that the ADC could give */
	int top;
	/* Some line has had a dark or a flat applied. */
	bool is_corrected;
};

/* Add the pixels @m->first to @m->last of @scan. It is an error if its integration is another. */
int mean_add(struct context *ctx, struct mean_line *m, const struct scan *scan);

/* Take all lines of the capture @name. @first and @last are as for recording_open(). */
int mean_read(struct context *ctx, struct mean_line *m, const char *name, int first, int last);

float mean_median_level(const struct mean_line *m);

/* An integration of 0 is one that a file does not tell. */
static inline bool integrations_differ(double us, double other_us, double tolerance)
{
	return us && other_us && fabs(us / other_us - 1) > tolerance;
}

#endif
