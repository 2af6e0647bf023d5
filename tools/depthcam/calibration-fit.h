/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The least-squares fit of a calibration to walls.
 */
#ifndef DEPTHCAM_CALIBRATION_FIT_H
#define DEPTHCAM_CALIBRATION_FIT_H

#include "wall.h"

/* What the walls determined. The rest of the calibration is 0. */
struct fit {
	/* Fitted harmonic terms: 4; 2, for the error at four times the phase alone; or 0 */
	int harmonics;
	bool drift;
	/* The temperatures differ enough for a drift, but only along with the distances. */
	bool drift_left_open;
	/* Pixels that are usable on no wall */
	size_t unseen;
};

/* Fit @c to the @walls. The caller frees c->pixel. */
struct fit calibration_fit(struct calibration *c, const struct wall *walls, int count, double sign);
/* The most, in mm, that the harmonics which @fit lacks can add to a distance at @hz */
double harmonic_error_left(const struct fit *fit, double hz);

#endif
