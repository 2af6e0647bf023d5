/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The rows of the handle's image, for the writers of its files.
 */
#ifndef CCDCAM_ROWS_H
#define CCDCAM_ROWS_H

#include <lib/cli/device.h>
#include <lib/cli/outfile.h>
#include <opto/kai29050.h>

#define MAX_ROW_PIXELS	(KAI29050_WIDTH + 2 * KAI29050_MAX_OVERSCAN)

/* How a file stores a row */
struct row_format {
	size_t pixel_size;
	/* NULL if it is stored as it is */
	void (*encode)(void *restrict out, const void *restrict row, int width);
};

/* Return: the row @y, until the next call. */
const void *image_row_at(int y);

void write_rows(const struct opto_image *image, const struct row_format *format,
		struct outfile *out);

#endif
