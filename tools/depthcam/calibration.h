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
/* The largest harmonic error, in turns: that of square waves of light and mixing */
#define SQUARE_WAVE_ERROR	0.0113

struct calibration {
	struct window w;
	double hz, sign;
	/* These are all errors to subtract, in mm. */
	double offset, harmonic[HARMONICS], per_kelvin;
	float *pixel;
	/* At which @per_kelvin counts from; 0 if unknown */
	double kelvin;
};

/* The terms of the error that all pixels share: the harmonics, and then the drift */
#define CALIBRATION_TERMS	(HARMONICS + 1)

/* Fill @term with the factors of c->harmonic[] and c->per_kelvin, at @turns and @kelvin. */
void calibration_terms(const struct calibration *c, double turns, double kelvin, double *term);
/* Return: the true phase of the pixel @i, from 0 to 1. */
double calibration_apply(const struct calibration *c, size_t i, double turns, double kelvin);
/* Whether the harmonic error is far more than a square wave's, which is the worst */
bool calibration_has_false_harmonics(const struct calibration *c);

void calibration_write(const struct calibration *c, struct outfile *out);
/* Return: NULL, or what is wrong at @in's line. The caller frees c->pixel either way. */
const char *calibration_read(struct calibration *c, struct text_reader *in);

#endif
