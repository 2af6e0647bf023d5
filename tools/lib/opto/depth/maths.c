// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "maths.h"

static double length_of(const float *v)
{
	return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2] + v[3] * v[3]);
}

/* Any one sample's misfit is a rest that no cosine changes; the largest is the most exact. */
static void find_rest(const double *degrees, const float *offset, struct phase_weights *w)
{
	double noise = max(length_of(w->cosine), length_of(w->sine)), largest = 0;

	for (int k = 0; k < 4; k++) {
		double delay = degrees[k] * M_PI / 180;
		float misfit[4];

		for (int n = 0; n < 4; n++)
			misfit[n] = (n == k) - offset[n] - w->cosine[n] * cos(delay) -
				    w->sine[n] * sin(delay);
		if (length_of(misfit) <= largest)
			continue;

		largest = length_of(misfit);
		for (int n = 0; n < 4; n++)
			w->rest[n] = misfit[n] * noise / largest;
	}
}

/*
 * By least squares, since B + A cos(p - t) is linear in B, A cos p and A sin p. A sample's
 * weights are the solution for a 1 in that sample and a 0 in the others.
 */
bool phase_weights(const double *degrees, struct phase_weights *weights)
{
	enum { OFFSET, COSINE, SINE, UNKNOWNS };
	float offset[4];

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

		offset[sample] = x[OFFSET];
		weights->cosine[sample] = x[COSINE];
		weights->sine[sample] = x[SINE];
	}

	find_rest(degrees, offset, weights);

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
