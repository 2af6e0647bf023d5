/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
#ifndef LIBOPTO_MEDIAN_H
#define LIBOPTO_MEDIAN_H

/* Return: the value of rank @k, from 0. Every lesser rank is moved in front of it. */
float select_rank(float *v, int count, int k);
/* Of an even @count, the mean of the middle two. This reorders @values. */
float median(float *values, int count);

#endif
