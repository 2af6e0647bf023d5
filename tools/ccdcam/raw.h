/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCDCAM_RAW_H
#define CCDCAM_RAW_H

#include <lib/cli/outfile.h>
#include <lib/opto/ccd/image.h>

/* Write the image's frame. If the image is only a part of that, the frame gets a record of it. */
void raw_write(const struct image *im, struct outfile *out);

#endif
