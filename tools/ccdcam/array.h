/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A whole array for grading, from FITS or .npy, and what its file says about it.
 */
#ifndef CCDCAM_ARRAY_H
#define CCDCAM_ARRAY_H

#include <math.h>

#include <opto/kai29050.h>

#define ARRAY_PIXELS	(KAI29050_WIDTH * KAI29050_HEIGHT)
#define NOT_TOLD	(-1)
#define WRONG_SHAPE	\
	"%s has the wrong shape: it must be the whole, unbinned and untrimmed 6644x4452 array"

struct array {
	/* The caller sets both; @pixels has room for ARRAY_PIXELS. */
	const char *name;
	float *pixels;

	/* What the file says of the capture; each is NOT_TOLD if it says nothing. */
	int filter, outputs, top_down;
	double exposure_s, stalled_s;
	/* NaN if it says nothing */
	double celsius;

	/* Siril scales its floats so that 1 is 65535 counts. */
	bool from_siril;
	bool eight_bits, in_electrons, repaired;
};

/* Return: an array of which nothing is told yet, for a reader to fill in. */
static inline struct array array_untold(const char *name, float *pixels)
{
	return (struct array) {
		.name = name,
		.pixels = pixels,
		.filter = NOT_TOLD,
		.outputs = NOT_TOLD,
		.top_down = NOT_TOLD,
		.exposure_s = NOT_TOLD,
		.stalled_s = NOT_TOLD,
		.celsius = NAN,
	};
}

/* Only an image of @ours is known to have its overscan after the array. */
static inline bool is_whole_array(long width, long height, bool ours)
{
	long spare = ours ? 2 * KAI29050_MAX_OVERSCAN : 0;

	return width >= KAI29050_WIDTH && width <= KAI29050_WIDTH + spare &&
	       height >= KAI29050_HEIGHT && height <= KAI29050_HEIGHT + spare;
}

#endif
