/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An image's rows, for the writers of its files.
 */
#ifndef CCDCAM_ROWS_H
#define CCDCAM_ROWS_H

#include <lib/cli/library.h>
#include <lib/cli/outfile.h>
#include <lib/opto/ccd/rows.h>

/* How a file stores a row of the view */
struct row_format {
	size_t pixel_size;
	/* NULL if it is stored as it is */
	void (*encode)(void *restrict out, const void *restrict row, int width);
};

/* As image_row(), but an error is fatal. */
const void *row_or_die(const struct image *im, int y, struct row_buffer *buffer);

void write_rows(struct image *im, const struct row_format *format, struct outfile *out);

#endif
