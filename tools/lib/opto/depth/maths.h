/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The arithmetic of depth that is done once, and not for each pixel. Phases are in turns.
 */
#ifndef LIBOPTO_DEPTH_MATHS_H
#define LIBOPTO_DEPTH_MATHS_H

#include <math.h>

#include <lib/opto/vector/vector.h>

#define MAX_UNKNOWNS	6

/* The distance, in mm, that makes a full turn */
static inline double range_mm(double hz)
{
	return 299792458e3 / (2 * hz);
}

/* Solve @n equations, each with its right side in column @n. Return: false if singular. */
bool solve(double a[][MAX_UNKNOWNS + 1], int n, double *x);

/* Weights that take samples at these delays to A cos p and A sin p. Return: false if none do. */
bool phase_weights(const double *degrees, float *cosine, float *sine);

/* The turns of the first range after which two frequencies agree again */
int unwrap_turns(double range1, double range2);

#endif
