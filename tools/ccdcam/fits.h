/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCDCAM_FITS_H
#define CCDCAM_FITS_H

#include <lib/outfile.h>

#include "image.h"

#define FITS_MAX_NOTE	1000

/* What only the user knows; any can be NULL. */
struct fits_notes {
	const char *type, *object, *observer, *telescope;
};

void fits_write(const struct image *im, const struct fits_notes *notes, struct outfile *out);

/*
 * Read the whole array from FITS or .npy into @pixels. @filter and @outputs are
 * set only if the header tells them.
 */
void read_array(const char *name, float *pixels, int *filter, int *outputs);

#endif
