/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What turns a measured phase into a true one, for one frequency and window.
 */
#ifndef DEPTHCAM_CALIBRATION_H
#define DEPTHCAM_CALIBRATION_H

#include <lib/outfile.h>
#include <lib/text.h>

#include "source.h"

/* Cosine and sine of 4 and of 8 times the phase, which four samples cannot tell from it */
#define HARMONICS	4

struct calibration {
	struct window w;
	double hz, sign;
	/* These are all errors to subtract, in mm. */
	double offset, harmonic[HARMONICS], per_kelvin;
	float *pixel;
	/* At which @per_kelvin counts from; 0 if unknown */
	double kelvin;
};

/* One wall: its mean phasors, and each pixel's true distance in mm */
struct wall {
	struct phasors seen;
	float *mm;
};

/* Return: the true phase of the pixel @i, from 0 to 1. */
double calibration_apply(const struct calibration *c, size_t i, double turns, double kelvin);
/* Return: NULL, or why these walls do not suffice. */
const char *calibration_fit(struct calibration *c, const struct wall *walls, int count);

void calibration_write(const struct calibration *c, struct outfile *out);
/* Return: NULL, or what is wrong at @in's line. The caller frees c->pixel either way. */
const char *calibration_read(struct calibration *c, struct text_reader *in);

#endif
