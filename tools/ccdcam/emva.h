/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An output's figures from a sweep, by the linear model of EMVA 1288.
 */
#ifndef CCDCAM_EMVA_H
#define CCDCAM_EMVA_H

#include "sweep.h"

/* For each exposure of the flats. The darks' mean and variance have been taken off. */
struct transfer_curve {
	int points;
	double seconds[MOST_PAIRS], signal[MOST_PAIRS], variance[MOST_PAIRS];
};

/* A figure that the sweep cannot give is NaN, and a caveat says why. */
struct figures {
	char name[8];
	double electrons_per_count;
	double dark_noise_counts, dark_noise_e;
	double saturation_counts, saturation_e;
	double dynamic_range_db;
	/* The signal's farthest from a straight line, on either side */
	double least_linearity_percent, most_linearity_percent;
	double dark_current_e_per_s;
	struct transfer_curve curve;
};

/* A sweep that gives no gain is fatal. */
void emva_evaluate(const struct sweep *sweep, int output, struct figures *figures);

#endif
