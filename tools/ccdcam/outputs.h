/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Taking what belongs to the outputs, and not to the pixels, out of a whole array.
 */
#ifndef CCDCAM_OUTPUTS_H
#define CCDCAM_OUTPUTS_H

#include <opto/types.h>

/*
 * Each output's share, by its own dark columns; row by row if the read-out has @stalled.
 * Return: their mean level.
 */
double subtract_black(float *pixels, int outputs, bool stalled);

/* After that, for an evenly lit array. The mean gain stays as it is. */
void match_gains(float *pixels, int outputs);

#endif
