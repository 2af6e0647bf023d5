/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which of a spectrum's peaks are a lamp's lines, and the wavelengths that follow from that.
 */
#ifndef LINESCAN_MATCH_H
#define LINESCAN_MATCH_H

#include <lib/opto/line/wavelengths.h>

#include "lamps.h"
#include "peaks.h"

/* One line more than the terms is left over to check them. */
#define LINES_FOR(degree)	((degree) + 2)
/* In pixels. A right match misses no line by more, even if that has an unknown blend. */
#define MOST_MISFIT	0.6

struct match {
	const struct lamp *lamp;
	/* For each of the lamp's lines; NULL for an optional one that is not seen */
	const struct peak *peak[MOST_LAMP_LINES];
	struct wavelengths wavelengths;
	/* The logarithm of how much likelier it is right than an accident */
	double score;
};

enum match_outcome {
	MATCH_FOUND,
	MATCH_NONE,
	/* The best match could well be an accident. */
	MATCH_WEAK,
	/* A rival gives other wavelengths, and is not much less likely. */
	MATCH_AMBIGUOUS,
};

/* Fit a polynomial of @degree to the peaks that @m has. Return: false if they give no scale. */
bool match_fit(struct match *m, int degree);

/* Return: the largest residual, in pixels, beyond what a blend explains. */
double match_misfit(const struct match *m);

/* Return: the scale's wavelength at the peak of the line @index, less the line's own. */
double match_residual_nm(const struct match *m, int index);

/*
 * Try the peaks in both directions, on each of the @lamps. Those are the same lines with other
 * blends, and the list ends with NULL.
 */
enum match_outcome match_find(const struct lamp * const *lamps, const struct peak *peaks, int count,
			      int degree, struct match *best, struct match *rival);

#endif
