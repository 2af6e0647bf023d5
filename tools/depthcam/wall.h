/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A capture of a flat wall at a known distance, and how far it is from that.
 */
#ifndef DEPTHCAM_WALL_H
#define DEPTHCAM_WALL_H

#include <lib/opto/depth/calibration.h>

#define MAX_WALLS	64

/* The terms of the error that all pixels share: the harmonics, and then the drift */
#define CALIBRATION_TERMS	(HARMONICS + 1)

/* The sum of a capture's exposures */
struct phasors {
	struct window w;
	double hz, kelvin;
	int count;
	/* A cos p and A sin p; NaN where saturated */
	float *x, *y;
};

struct wall {
	const char *name;
	/* The wall's distance along the axis, as the user gave it */
	double metres;
	struct phasors seen;
	/* Each pixel's true distance; NaN for one that has no ray */
	float *mm;
};

/* A wall's error: its measured less its true distances, in mm, each within half a turn */
struct wall_error {
	double mean;
	/* The root mean square about @mean, less what noise explains; and that noise */
	double shape, noise;
};

/* Fill @term with the factors of c->harmonic[] and c->per_kelvin, at @turns and @kelvin. */
void calibration_terms(const struct calibration *c, double turns, double kelvin, double *term);

/* Return: the weight of the pixel @i, which noise sets up to a point; 0 if it is unusable. */
double wall_observe(const struct wall *wall, size_t i, double *turns);
size_t wall_usable_pixels(const struct wall *wall);

/* A copy with squares of pixels averaged, which is quick to fit and has little noise */
struct wall wall_shrink(const struct wall *wall);
void wall_free(struct wall *wall);

/* The error of @wall before calibration, with only @sign applied to its phase */
struct wall_error wall_raw_error(const struct wall *wall, double sign);
/* The error that the calibration @c leaves on @wall */
struct wall_error wall_error(const struct wall *wall, const struct calibration *c);
/* The share of the usable pixels whose raw error is over @limit from @mean */
double wall_share_beyond(const struct wall *wall, double sign, double mean, double limit);

/* How many kelvin lie between the coldest and the warmest; 0 if one has no temperature */
double walls_kelvin_span(const struct wall *walls, int count, double *middle);

#endif
