/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Exposures of four phases from a .npy file.
 */
#ifndef LIBOPTO_DEPTH_ARRAY_H
#define LIBOPTO_DEPTH_ARRAY_H

#include <lib/opto/npy.h>

#include "config.h"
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

/* The delays of the core's four phases */
#define CORE_DEGREES	{ 45, 225, 135, 315 }

/* Return: 0 if @text is NULL or suits --phases, or else an error. */
int depth_array_check_phases(struct context *ctx, const char *text);

/*
 * Open the file @name, unless @in has that open already and has read its magic. The caller closes
 * @array whatever comes of it.
 */
int depth_array_open(struct context *ctx, struct depth_array *array,
		     const struct depth_config *config, const char *name, struct text_reader *in);

/* Read the exposure @number into array->values, and leave the next one's turn as it is. */
int depth_array_read(struct depth_array *array, size_t number);

/* Read array->values. @e has the last exposure. Return: 1, or 0 at the end, or an error. */
int depth_array_next(struct depth_array *array, struct exposure *e);

void depth_array_close(struct depth_array *array);

static inline size_t depth_array_pixels(const struct depth_array *array)
{
	return (size_t)array->width * array->height;
}

static inline size_t depth_array_exposure_values(const struct depth_array *array)
{
	return array->npy.header.count / array->exposures;
}

#endif
