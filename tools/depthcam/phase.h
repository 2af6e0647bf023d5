/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The inner loop: from the eight raw planes, or from I and Q, to distance and amplitude.
 *
 * With d the taps' difference at 45, 225, 135 and 315 degrees, u = d0 - d1 and
 * v = d2 - d3 are 2 A cos and 2 A sin of the phase less 45 degrees. The core's I
 * and Q are these two.
 */
#ifndef DEPTHCAM_PHASE_H
#define DEPTHCAM_PHASE_H

#include <opto/mlx75024.h>

/* So that u and v fit in 16 bits */
#define PHASE_MAX_ADC_BITS	14

/* atan(t) in turns for t from 0 to 1, to 1.3e-5: 0.1 mm at 20 MHz */
#define ATAN_1			0.15902984f
#define ATAN_3			(-0.05111642f)
#define ATAN_5			0.02327867f
#define ATAN_7			(-0.00620490f)

struct phase_job {
	/* One after another, each of @pixels, which is a multiple of 16 */
	const u16 *planes;
	size_t pixels;
	/* A full turn, in the unit of @distance; at most 65535 */
	float range;
	float min_amplitude;
	/* A sample at or below this is saturated. */
	u16 saturation;

	/* 0 where invalid, and nowhere else */
	u16 *distance;
	u16 *amplitude;

	/* @planes are I and Q. Where those are marked saturated, the amplitude is the highest. */
	bool iq;
};

typedef void (*phase_fn)(const struct phase_job *job);

void phase_portable(const struct phase_job *job);
/* Each returns NULL if this CPU cannot run it. */
phase_fn phase_avx2(void);
phase_fn phase_neon(void);

static inline phase_fn phase_fastest(void)
{
	return phase_avx2() ?: phase_neon() ?: phase_portable;
}

#endif
