/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Each output's black level and gain, from the frame itself.
 */
#ifndef LIBOPTO_CCD_LEVELS_H
#define LIBOPTO_CCD_LEVELS_H

#include "image.h"

int image_subtract_black(struct image *im);

/* After that. If the seams cannot tell, @problem says why, and otherwise it is NULL. */
int image_match_gains(struct image *im, const char **problem);

#endif
