/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The peaks in a lamp's spectrum, to a fraction of a pixel.
 */
#ifndef LINESCAN_PEAKS_H
#define LINESCAN_PEAKS_H

#include <lib/opto/libopto.h>
#include <opto/types.h>

#define MOST_PEAKS	40

struct peak {
	/* By the data sheet's numbers, with a whole one at a pixel's centre */
	double pixel;
	double height;
	/* How many peaks are at least as tall, and its height as a share of the tallest */
	int rank;
	double share;
	bool is_saturated;
};

/* @spectrum goes by pixel. Return: how many @peaks there are, by rising pixel; the tallest stay. */
int find_peaks(const struct opto_spectrum *spectrum, struct peak peaks[MOST_PEAKS]);

#endif
