/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * An image's rows in the order of the frame, so that the frame is read only once.
 *
 * A line of the frame has a row of each half, and the upper half is read from the far edge. So
 * the strips come from the two ends of the image in turn.
 */
#ifndef LIBOPTO_CCD_STRIPS_H
#define LIBOPTO_CCD_STRIPS_H

#include "rows.h"

/* This many lines stay in the CPU's cache. Being a multiple of 4, they fill whole words. */
#define STRIP_ROWS	8

struct strip {
	struct image *im;
	/* The strip's rows in the view */
	int y, height;

	/* The lines that have been read, and the half of them that this strip is */
	int first_line, lines, half;
	const u16 *samples;
	u16 spare[STRIP_ROWS * IMAGE_MAX_LINE] __aligned(64);
};

void strip_rewind(struct strip *strip, struct image *im);

/* This adds to the image's checksum. Return: 1, or 0 after the last strip, or an error. */
int strip_next(struct strip *strip);

/* Return: row @y of the view, which is in the strip, in @buffer as for image_row(). */
const void *strip_row(const struct strip *strip, int y, struct row_buffer *buffer);

#endif
