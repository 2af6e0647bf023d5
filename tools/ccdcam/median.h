/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCDCAM_MEDIAN_H
#define CCDCAM_MEDIAN_H

/* Of an even @count, the mean of the middle two. This reorders @values. */
float median(float *values, int count);

#endif
