/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The arithmetic of depth that is done once, and not for each pixel. Phases are in turns.
 */
#ifndef LIBOPTO_DEPTH_MATHS_H
#define LIBOPTO_DEPTH_MATHS_H

#include <math.h>

#include <lib/opto/base/solve.h>
#include <lib/opto/vector/vector.h>

/* The distance, in mm, that makes a full turn */
static inline double range_mm(double hz)
{
	return 299792458e3 / (2 * hz);
}

/* What each of four samples adds to A cos p, to A sin p, and to a rest that has their noise */
struct phase_weights {
	float cosine[4], sine[4], rest[4];
};

/* For samples at these delays. Return: false if they do not tell the phase. */
bool phase_weights(const double *degrees, struct phase_weights *weights);

/* The turns of the first range after which two frequencies agree again */
int unwrap_turns(double range1, double range2);

#endif
