/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The MLX75024's test patterns, as captured, against what they should be.
 */
#ifndef DEPTHCAM_PATTERNS_H
#define DEPTHCAM_PATTERNS_H

#include <lib/opto/depth/raw.h>
#include <opto/mlx75024.h>

/* One frame of the full width, with no mirror */
struct shot {
	struct opto_area w;
	int adc_bits, adc_latency, row_latency, full_scale_mv;
	u16 planes[RAW_PLANES * RAW_MAX_PIXELS];
};

/* The whole array with its test columns; the test rows, last first */
struct patterns {
	struct shot columns, rows;
};

/* By how much the samples arrive later than the core expects */
struct sample_lag {
	int addresses, rows;
};

/* As masks, the address lines that were ever wrong */
struct wrong_lines {
	int row, column;
};

static inline int shot_sample(const struct shot *shot, int plane, int x, int y)
{
	return shot->planes[(plane * shot->w.height + y) * shot->w.width + x];
}

static inline double shot_millivolts(const struct shot *shot, double counts)
{
	return counts * shot->full_scale_mv / (1 << shot->adc_bits);
}

/* Return: the lag that makes sense of the patterns; none if there is no such lag. */
struct sample_lag patterns_find_lag(const struct patterns *p);
/* Return: false if the test columns have no pattern at all. */
bool patterns_check_lines(const struct patterns *p, struct sample_lag lag,
			  struct wrong_lines *wrong);

#endif
