// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "maths.h"

bool solve(double a[][MAX_UNKNOWNS + 1], int n, double *x)
{
	/* These are normal equations, so the diagonal serves as the pivots. */
	for (int pivot = 0; pivot < n; pivot++) {
		if (a[pivot][pivot] < 1 / 1e9)
			return false;

		for (int row = 0; row < n; row++) {
			double factor = row == pivot ? 0 : a[row][pivot] / a[pivot][pivot];

			for (int column = 0; column <= n; column++)
				a[row][column] -= factor * a[pivot][column];
		}
	}

	for (int i = 0; i < n; i++)
		x[i] = a[i][n] / a[i][i];

	return true;
}

/*
 * By least squares, since B + A cos(p - t) is linear in B, A cos p and A sin p. A sample's
 * weights are the solution for a 1 in that sample and a 0 in the others.
 */
bool phase_weights(const double *degrees, float *cosine, float *sine)
{
	enum { OFFSET, COSINE, SINE, UNKNOWNS };

	for (int sample = 0; sample < 4; sample++) {
		double a[UNKNOWNS][MAX_UNKNOWNS + 1] = { }, x[UNKNOWNS];

		for (int k = 0; k < 4; k++) {
			double delay = degrees[k] * M_PI / 180;
			double equation[] = { 1, cos(delay), sin(delay), k == sample };

			for (int row = 0; row < UNKNOWNS; row++)
				for (int column = 0; column <= UNKNOWNS; column++)
					a[row][column] += equation[row] * equation[column];
		}

		if (!solve(a, UNKNOWNS, x))
			return false;

		cosine[sample] = x[COSINE];
		sine[sample] = x[SINE];
	}

	return true;
}

int unwrap_turns(double range1, double range2)
{
	int turns = 1;

	/* Loosely enough for a frequency typed as 13.33MHz */
	while (fabs(remainder(turns * range1 / range2, 1)) > 0.004 && turns * range1 < MAX_MM)
		turns++;

	return turns;
}
