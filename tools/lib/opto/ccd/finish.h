/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The last step from an image's view to the pixels that a user gets: adding columns up for square
 * binning, and making whole counts above one pedestal.
 */
#ifndef LIBOPTO_CCD_FINISH_H
#define LIBOPTO_CCD_FINISH_H

#include "rows.h"

#define PEDESTAL	1000
/* What becomes of a pixel that the ADC has clipped, and the most that any sum can be */
#define SATURATED	UINT16_MAX

struct finished_row {
	struct row_buffer view;
	float sums[IMAGE_MAX_WIDTH];
	u16 counts[IMAGE_MAX_WIDTH];
};

/* The array's columns and each side's overscan are added up apart. What is left over goes. */
int finished_width(const struct image *im);

/* Return: the finished pixels that lie wholly in @area, which is within one such part. */
struct opto_area finished_area(const struct image *im, struct opto_area area);

/* Return: the finished row @y. @pixels is that row of the view, as it has been put in @row. */
const void *finish_row(const struct image *im, int y, const void *pixels, struct finished_row *row);

int finish_rows(const struct image *im, int first, int count, void *pixels);

static inline bool finished_has_floats(const struct image *im)
{
	return im->corrected && !im->levelled;
}

static inline size_t finished_pixel_size(const struct image *im)
{
	return finished_has_floats(im) ? sizeof(float) : sizeof(u16);
}

#endif
