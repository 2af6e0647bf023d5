/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A polynomial through points, by least squares.
 */
#ifndef LINESCAN_FIT_H
#define LINESCAN_FIT_H

#include <opto/types.h>

#define MOST_TERMS	4

struct point {
	double x, y, weight;
};

/* Fill @terms from the constant up. Return: false if the points do not decide them. */
bool fit_polynomial(const struct point *points, int count, int degree, double terms[MOST_TERMS]);

#endif
