/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whether captures can be what the user says: flat walls, at those distances.
 */
#ifndef DEPTHCAM_WALL_CHECKS_H
#define DEPTHCAM_WALL_CHECKS_H

#include "wall.h"

struct verdict {
	/* Whether the measured phase rises or falls with distance: 1 or -1 */
	double sign;
	/* On the worst wall, the error that the calibration leaves, without noise */
	double misfit_mm;
};

/* A capture that cannot be its wall is fatal, and a doubt gives a caveat; both name the file. */
struct verdict check_walls(const struct wall *walls, int count);

#endif
