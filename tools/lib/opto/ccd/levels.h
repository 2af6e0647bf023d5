/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Each output's black level and gain, from the frame itself.
 */
#ifndef LIBOPTO_CCD_LEVELS_H
#define LIBOPTO_CCD_LEVELS_H

#include "image.h"

/* The outputs' gains differ by about 10 %. */
#define MAX_GAIN_RATIO	1.35f

/* By the dark columns, which takes the dark current's level away too */
int image_subtract_black(struct image *im);
/* By the overscan, of which there are at least 4 pixels. It has the offset alone. */
int image_level(struct image *im);

/* After either: the mean level that is subtracted from these rows of the whole image */
double image_mean_black(const struct image *im, int side, int first_row, int rows);

/* After the first. If the seams cannot tell, @problem says why, and otherwise it is NULL. */
int image_match_gains(struct image *im, const char **problem);

static inline bool is_gain_ratio(float ratio)
{
	return ratio <= MAX_GAIN_RATIO && ratio >= 1 / MAX_GAIN_RATIO;
}

#endif
