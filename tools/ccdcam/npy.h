/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Images as .npy, with notes for what a FITS header would tell.
 */
#ifndef CCDCAM_NPY_H
#define CCDCAM_NPY_H

#include <lib/npy.h>

#include "array.h"
#include "image.h"

/* Append the notes on @im to a .npy, after its last row. */
void npy_write_notes(const struct image *im, struct outfile *out);
void npy_read_array(struct array *array);

#endif
