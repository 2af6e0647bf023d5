/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * An image's frame as a raw capture holds it. If the image is only a part of the frame, the frame
 * gets a record of that cut, and with it another checksum.
 */
#ifndef LIBOPTO_CCD_STORED_H
#define LIBOPTO_CCD_STORED_H

#include "image.h"

size_t stored_size(const struct image *im);

/* Copy @count of those bytes from @offset on. Return: 0, or an error in reading the frame. */
int stored_copy(const struct image *im, size_t offset, size_t count, void *bytes);

#endif
