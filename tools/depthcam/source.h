/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Exposures of four phases, from the camera, a raw capture or a .npy file.
 */
#ifndef DEPTHCAM_SOURCE_H
#define DEPTHCAM_SOURCE_H

#include <lib/npy.h>
#include <lib/options.h>

#include "maths.h"
#include "raw.h"

/* The sum of some exposures that were taken alike */
struct phasors {
	struct window w;
	double hz, seconds, kelvin;
	int count;
	/* A cos p and A sin p; NaN once saturated */
	float *x, *y;
};

struct source {
	const char *name;
	struct frame_reader reader;
	struct npy_array npy;
	size_t npy_next, npy_count;
	double cosine[4], sine[4], npy_hz[2];

	/* The exposure last read */
	struct window w;
	double hz, seconds, kelvin;
	/* Whether exposures alternate, and which of the two this is */
	bool paired, odd;
	u32 sequence;
	/* From a frame: the planes, and what they saturate at; NULL from a .npy */
	u16 *planes, saturation;
	int adc_bits;
	const float *values;
};

extern const struct opt source_options[], lens_options[];

/* @name is NULL for the camera. */
void source_open(struct source *s, const char *name);
bool source_next(struct source *s);
/* Add the exposure last read to @sum, which starts anew if its count is 0. */
void source_add(const struct source *s, struct phasors *sum);
/* Return: the exit status. */
int source_close(struct source *s);

/* Return: three floats a pixel, as the lens options say; it is fatal without them. */
float *source_rays(const struct source *s, const char *needed_for);

#endif
