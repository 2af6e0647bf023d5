// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>

#include "calibration.h"

void calibration_fill_job(const struct calibration *c, double hz, double kelvin,
			  struct phase_job *job)
{
	double offset_mm = c->offset + c->per_kelvin * calibration_warming(c, kelvin);
	double range = range_mm(hz);

	job->sign = c->sign;
	job->turns_per_mm = 1 / range;
	job->offset = remainder(offset_mm / range, 1);

	for (int k = 0; k < HARMONICS; k++)
		job->harmonic[k] = calibration_serves(c, hz) ? c->harmonic[k] / range : 0;
}

bool calibration_has_false_harmonics(const struct calibration *c)
{
	double fourth = hypot(c->harmonic[0], c->harmonic[1]);
	double eighth = hypot(c->harmonic[2], c->harmonic[3]);

	return max(fourth, eighth) > 2 * SQUARE_WAVE_ERROR * range_mm(c->hz);
}
