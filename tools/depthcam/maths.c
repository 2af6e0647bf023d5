// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli.h>

#include "maths.h"

/* An unwrapped distance counts only if it fits this many times better than any other. */
#define UNWRAP_MARGIN	3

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

/* By least squares, since B + A cos(p - t) is linear in B, A cos p and A sin p */
bool phase_weights(const double *degrees, double *cosine, double *sine)
{
	for (int sample = 0; sample < 4; sample++) {
		double a[3][MAX_UNKNOWNS + 1] = { }, x[3];

		for (int k = 0; k < 4; k++) {
			double t = degrees[k] * M_PI / 180,
			       row[] = { 1, cos(t), sin(t), k == sample };

			for (int i = 0; i < 12; i++)
				a[i / 4][i % 4] += row[i / 4] * row[i % 4];
		}
		if (!solve(a, 3, x))
			return false;
		cosine[sample] = x[1];
		sine[sample] = x[2];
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

double unwrap(double turns1, double range1, double turns2, double range2, int turns, double share)
{
	double best = INFINITY, rival = INFINITY, mm = 0;

	for (int n = 0; n < turns; n++) {
		double first = (turns1 + n) * range1, off = turns2 - first / range2;

		off = (off - rint(off)) * range2;
		rival = min(rival, max(fabs(off), best));
		if (fabs(off) < best) {
			best = fabs(off);
			mm = first + share * off;
		}
	}

	/* The second frequency's next turn is a rival too. */
	if (min(rival, range2 - best) < UNWRAP_MARGIN * best)
		return NAN;

	return mm - floor(mm / (turns * range1)) * turns * range1;
}

static bool hangs(int before, int here, int after, int jump)
{
	return before && after && here - min(before, after) > jump &&
	       max(before, after) - here > jump;
}

void drop_flying_pixels(u16 *mm, int width, int height, int jump)
{
	size_t pixels = (size_t)width * height;
	u16 *was = memcpy(xcalloc(pixels, sizeof(*mm)), mm, pixels * sizeof(*mm));

	for (size_t i = 0; i < pixels; i++) {
		int x = i % width, y = i / width;

		if ((x && x < width - 1 && hangs(was[i - 1], was[i], was[i + 1], jump)) ||
		    (y && y < height - 1 && hangs(was[i - width], was[i], was[i + width], jump)))
			mm[i] = 0;
	}
	free(was);
}

struct blocks {
	double lowest, highest, mean, variance;
};

/* Over the whole blocks of @side that have no invalid pixel. Return: how many. */
static int survey(const u16 *values, const u16 *valid, int width, int height, int side,
		  struct blocks *b)
{
	int count = 0, n = side * side;

	*b = (struct blocks) { .lowest = INFINITY };
	for (int i = 0; i < (width / side) * (height / side); i++) {
		size_t corner =
			(size_t)(i / (width / side)) * side * width + i % (width / side) * side;
		double sum = 0, squares = 0;
		bool whole = true;

		for (int k = 0; k < n; k++) {
			size_t at = corner + (size_t)(k / side) * width + k % side;

			whole &= !!valid[at];
			sum += values[at];
			squares += (double)values[at] * values[at];
		}
		if (!whole)
			continue;

		count++;
		b->lowest = min(b->lowest, sum / n);
		b->highest = max(b->highest, sum / n);
		b->mean += (sum / n - b->mean) / count;
		b->variance += ((squares - sum * sum / n) / n - b->variance) / count;
	}

	return count;
}

bool measure_uniformity(const u16 *mm, const u16 *amplitude, int width, int height,
			struct uniformity *u)
{
	struct blocks b;

	u->blocks = (width / 10) * (height / 10);
	u->blocks_used = survey(mm, mm, width, height, 10, &b);
	if (!u->blocks_used)
		return false;
	u->pdnu_global_cm = (b.highest - b.lowest) / 10;

	survey(amplitude, mm, width, height, 10, &b);
	u->pnnu_global_percent = 100 * (b.highest - b.lowest) / b.mean;
	survey(mm, mm, width, height, 3, &b);
	u->pdnu_local_cm = sqrt(b.variance) / 10;
	survey(amplitude, mm, width, height, 3, &b);
	u->pnnu_local_percent = 100 * sqrt(b.variance) / b.mean;

	return true;
}
