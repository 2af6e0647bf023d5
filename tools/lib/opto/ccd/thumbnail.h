/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A small version of an image, in colour if it has any. Overscan is left out.
 */
#ifndef LIBOPTO_CCD_THUMBNAIL_H
#define LIBOPTO_CCD_THUMBNAIL_H

#include "image.h"

int thumbnail_width(const struct image *im);
int thumbnail_height(const struct image *im);

/* Fill @cells with red, green and blue, with the outputs evened out whatever @image has. */
int thumbnail_make(const struct image *image, float cells[][3]);

#endif
