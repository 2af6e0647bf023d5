/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * An image's rows, put together from the outputs and corrected, one at a time.
 */
#ifndef LIBOPTO_CCD_ROWS_H
#define LIBOPTO_CCD_ROWS_H

#include "image.h"

/* Return: row @y of the view, in @buffer, which holds IMAGE_MAX_WIDTH; or NULL on error. */
u16 *image_row(const struct image *im, int y, u16 *buffer);
/* The same, from the samples of the row's whole @line */
u16 *image_row_from(const struct image *im, int y, const u16 *line, u16 *buffer);

/* Copy a @row less im->zero. The pixels, of 16 bits, are signed unless that is 0. */
void image_remove_zero(void *out, const u16 *row, const struct image *im);
/* The same for @count rows from @first on */
int image_copy_rows(const struct image *im, int first, int count, u16 *pixels);

#endif
