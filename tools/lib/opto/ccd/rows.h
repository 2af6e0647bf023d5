/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * An image's rows, put together from the outputs and corrected, one at a time.
 */
#ifndef LIBOPTO_CCD_ROWS_H
#define LIBOPTO_CCD_ROWS_H

#include "image.h"

/* By the array's columns */
struct row_buffer {
	u16 raw[IMAGE_MAX_WIDTH];
	float corrected[IMAGE_MAX_WIDTH];
};

/* Return: row @y of the view in @row, as floats if the image is corrected; or NULL on error. */
const void *image_row(const struct image *im, int y, struct row_buffer *row);
/* The same, from the samples of the row's whole @line */
const void *image_row_from(const struct image *im, int y, const u16 *line, struct row_buffer *row);

#endif
