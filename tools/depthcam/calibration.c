// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include "calibration.h"

void calibration_terms(const struct calibration *c, double turns, double kelvin, double *term)
{
	float cosine = cosf(8 * M_PI * turns), sine = sinf(8 * M_PI * turns);

	term[0] = cosine;
	term[1] = sine;
	term[2] = cosine * cosine - sine * sine;
	term[3] = 2 * sine * cosine;
	term[4] = kelvin && c->kelvin ? kelvin - c->kelvin : 0;
}

double calibration_apply(const struct calibration *c, size_t i, double turns, double kelvin)
{
	double term[CALIBRATION_TERMS], error = c->offset + c->pixel[i];

	calibration_terms(c, turns, kelvin, term);
	for (int k = 0; k < HARMONICS; k++)
		error += c->harmonic[k] * term[k];
	turns = c->sign * turns - (error + c->per_kelvin * term[HARMONICS]) / range_mm(c->hz);

	return turns - floor(turns);
}

bool calibration_has_false_harmonics(const struct calibration *c)
{
	double fourth = hypot(c->harmonic[0], c->harmonic[1]);
	double eighth = hypot(c->harmonic[2], c->harmonic[3]);

	return max(fourth, eighth) > 2 * SQUARE_WAVE_ERROR * range_mm(c->hz);
}
