// SPDX-License-Identifier: GPL-2.0-only

#include <float.h>

#include <lib/opto/base/solve.h>

#include "fit.h"

bool fit_polynomial(const struct point *points, int count, int degree, double terms[MOST_TERMS])
{
	double normal[MOST_TERMS][MAX_UNKNOWNS + 1] = { };
	int n = degree + 1;

	for (const struct point *p = points; p < points + count; p++) {
		const double powers[MOST_TERMS] = { 1, p->x, p->x * p->x, p->x * p->x * p->x };

		for (int row = 0; row < n; row++) {
			for (int column = 0; column < n; column++)
				normal[row][column] += p->weight * powers[row] * powers[column];
			normal[row][n] += p->weight * powers[row] * p->y;
		}
	}

	/* The powers differ widely in size, and solve() judges a pivot against 1. */
	for (int row = 0; row < n; row++) {
		double diagonal = max(normal[row][row], DBL_MIN);

		for (int column = 0; column <= n; column++)
			normal[row][column] /= diagonal;
	}

	memset(terms, 0, MOST_TERMS * sizeof(*terms));

	return solve(normal, n, terms);
}
