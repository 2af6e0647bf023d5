/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What turns a measured phase into a true one, for one frequency and window.
 */
#ifndef LIBOPTO_DEPTH_CALIBRATION_H
#define LIBOPTO_DEPTH_CALIBRATION_H

#include <lib/opto/formats/text.h>

#include "maths.h"
#include "raw.h"

/* Cosine and sine of 4 and of 8 times the phase, which four samples cannot tell from it */
#define HARMONICS	4
/* The largest harmonic error, in turns: that of square waves of light and mixing */
#define SQUARE_WAVE_ERROR	0.0113

#define MAX_CALIBRATIONS	2

struct calibration {
	struct window w;
	double hz, sign;
	/* These are all errors to subtract, in mm. */
	double offset, harmonic[HARMONICS], per_kelvin;
	float *pixel;
	/* At which @per_kelvin counts from; 0 if unknown */
	double kelvin;
};

/* The kelvin from which c->per_kelvin counts to @kelvin; 0 if either is unknown */
static inline double calibration_warming(const struct calibration *c, double kelvin)
{
	return kelvin && c->kelvin ? kelvin - c->kelvin : 0;
}

static inline bool calibration_serves(const struct calibration *c, double hz)
{
	return fabs(c->hz / hz - 1) <= 0.001;
}

/*
 * Give @job the errors that all pixels share at @hz and @kelvin. Offsets are delays, which hold
 * roughly at any frequency. Harmonics hold only at the calibration's own.
 */
void calibration_fill_job(const struct calibration *c, double hz, double kelvin,
			  struct phase_job *job);

/* Whether the harmonic error is far more than a square wave's, which is the worst */
bool calibration_has_false_harmonics(const struct calibration *c);

/* A file has the calibrations of one frequency or of two. */
void calibration_write(const struct calibration *c, int count, FILE *stream);

/* Return: how many of @c it has filled, or an error. The caller frees each pixel whatever comes. */
int calibration_read(struct calibration c[MAX_CALIBRATIONS], struct text_reader *in);

#endif
