/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Where an image has its active pixels, and each output its dark columns and its overscan.
 */
#ifndef LIBOPTO_CCD_SECTIONS_H
#define LIBOPTO_CCD_SECTIONS_H

#include "image.h"

/* All areas count in finished pixels, from the view's corner. */
struct opto_area section_active(const struct image *im);

/* Return: whether the view has any pixel of the output @number, from 0 for a. Then fill @output. */
bool section_of_output(const struct image *im, int number, struct opto_output *output);

#endif
