/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCDCAM_PREVIEW_H
#define CCDCAM_PREVIEW_H

#include <lib/cli/outfile.h>
#include <lib/opto/ccd/image.h>

/* Pixels a side in each of a small picture's */
#define PREVIEW_SHRINK	8

/* A small, stretched PNG, with the outputs evened out whatever @image has */
void write_preview(const struct image *image, struct outfile *out);

#endif
