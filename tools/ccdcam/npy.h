/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Images as .npy, with notes for what a FITS header would tell.
 */
#ifndef CCDCAM_NPY_H
#define CCDCAM_NPY_H

#include <lib/cli/npy-write.h>
#include <lib/cli/outfile.h>
#include <lib/opto/libopto.h>

#include "array.h"

void npy_write_image(const struct opto_image *im, struct outfile *out);
void npy_read_array(struct array *array);

#endif
