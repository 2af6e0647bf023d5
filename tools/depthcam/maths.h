/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The arithmetic of depth, apart from files and options. Phases are in turns.
 */
#ifndef DEPTHCAM_MATHS_H
#define DEPTHCAM_MATHS_H

#include <opto/types.h>

#define MAX_UNKNOWNS	6
#define MAX_MM		65535

/* The distance, in mm, that makes a full turn */
static inline double range_mm(double hz)
{
	return 299792458e3 / (2 * hz);
}

/* Solve @n equations, each with its right side in column @n. Return: false if singular. */
bool solve(double a[][MAX_UNKNOWNS + 1], int n, double *x);

/* Weights that take samples at these delays to A cos p and A sin p. Return: false if none do. */
bool phase_weights(const double *degrees, double *cosine, double *sine);

/* The turns of the first range after which two frequencies agree again */
int unwrap_turns(double range1, double range2);
/* The distance that fits both phases, or NaN if none does clearly; @share weighs the second. */
double unwrap(double turns1, double range1, double turns2, double range2, int turns, double share);

/* Zero each pixel that hangs more than @jump between its neighbours on both sides. */
void drop_flying_pixels(u16 *mm, int width, int height, int jump);

struct uniformity {
	double pdnu_global_cm, pdnu_local_cm, pnnu_global_percent, pnnu_local_percent;
	/* Blocks of 10 by 10 pixels; those with an invalid pixel are not used. */
	int blocks, blocks_used;
};

/* Return: false if no block of 10 by 10 is wholly valid. */
bool measure_uniformity(const u16 *mm, const u16 *amplitude, int width, int height,
			struct uniformity *u);

#endif
