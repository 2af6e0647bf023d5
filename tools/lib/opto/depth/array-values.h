/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * An open .npy file of exposures, and the values of each.
 */
#ifndef LIBOPTO_DEPTH_ARRAY_VALUES_H
#define LIBOPTO_DEPTH_ARRAY_VALUES_H

#include <lib/opto/formats/npy.h>

#include "maths.h"
#include "raw.h"

struct depth_array {
	struct npy_file npy;
	enum plane_kind kind;
	/* It has the notes that "depthcam capture" adds, and so the camera's settings. */
	bool noted;
	int width, height;
	size_t next, exposures;
	/* Frames that the notes show to have been lost */
	u64 missing;

	/* What --frequency says, as text and as numbers */
	const char *frequency_text;
	double given_hz[2];
	int given_frequencies;

	/* The delays, and the weights that take samples at them to a phasor */
	double degrees[MLX75024_PHASES];
	struct phase_weights weights;
	bool default_phases;

	/* The planes of the exposure last read, one after another */
	float *values;
	/* A power of two that brings the values to the size of an ADC's counts */
	float scale;
	/* Of taps without notes: those at or below this may be saturated. */
	float saturation;
};

static inline size_t depth_array_pixels(const struct depth_array *array)
{
	return (size_t)array->width * array->height;
}

static inline size_t depth_array_exposure_values(const struct depth_array *array)
{
	return array->npy.header.count / array->exposures;
}

/* Read the exposure @number into array->values, and leave the next one's turn as it is. */
static inline int depth_array_read(struct depth_array *array, size_t number)
{
	size_t count = depth_array_exposure_values(array);

	return npy_read(&array->npy, (u64)number * count, count, array->values);
}

#endif
