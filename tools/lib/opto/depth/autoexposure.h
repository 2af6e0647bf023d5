/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Which integration a scene calls for: the longest that saturates no object.
 *
 * A picture is judged by its own integration, and not by the one that was last asked for. So the
 * pictures that were on their way during a change only ask for the same change again.
 */
#ifndef LIBOPTO_DEPTH_AUTOEXPOSURE_H
#define LIBOPTO_DEPTH_AUTOEXPOSURE_H

#include <opto/types.h>

/* The times are in seconds. All but the first two start as 0. */
struct autoexposure {
	double shortest, longest;
	/* Of the last picture that was not saturated, unless that time has saturated since */
	double good;
	/* A time that has saturated, although the shorter pictures do not show why */
	double too_long;
	/* The pictures since that happened, and after how many that time is tried again */
	int waited, patience;
};

/* Return: the time for a scene that had that @fill in @seconds. That is @seconds if it will do. */
double autoexposure_choose(struct autoexposure *a, double seconds, double fill);

/* Whether two times differ by more than the core's rounding, and by enough to matter */
bool autoexposure_differs(double one, double other);

#endif
