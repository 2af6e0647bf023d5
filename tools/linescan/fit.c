// SPDX-License-Identifier: GPL-2.0-only

#include "fit.h"

/* A pivot that has shrunk to this share of itself is rounding. */
#define SINGULAR	(1 / 1e12)

bool fit_polynomial(const struct point *points, int count, int degree, double terms[MOST_TERMS])
{
	double normal[MOST_TERMS][MOST_TERMS + 1] = { }, diagonal[MOST_TERMS];
	int n = degree + 1;

	for (const struct point *p = points; p < points + count; p++) {
		const double powers[MOST_TERMS] = { 1, p->x, p->x * p->x, p->x * p->x * p->x };

		for (int row = 0; row < n; row++) {
			for (int column = 0; column < n; column++)
				normal[row][column] += p->weight * powers[row] * powers[column];
			normal[row][n] += p->weight * powers[row] * p->y;
		}
	}

	for (int row = 0; row < n; row++)
		diagonal[row] = normal[row][row];

	/* The matrix is positive definite, so no rows need to be swapped. */
	for (int pivot = 0; pivot < n; pivot++) {
		if (normal[pivot][pivot] <= SINGULAR * diagonal[pivot])
			return false;

		for (int row = 0; row < n; row++) {
			double factor = normal[row][pivot] / normal[pivot][pivot];

			for (int column = pivot; row != pivot && column <= n; column++)
				normal[row][column] -= factor * normal[pivot][column];
		}
	}

	for (int row = 0; row < MOST_TERMS; row++)
		terms[row] = row < n ? normal[row][n] / normal[row][row] : 0;

	return true;
}
