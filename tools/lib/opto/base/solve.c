// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "solve.h"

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
