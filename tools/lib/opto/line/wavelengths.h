/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A spectrometer's calibration: the wavelength of each pixel, as a polynomial.
 */
#ifndef LIBOPTO_LINE_WAVELENGTHS_H
#define LIBOPTO_LINE_WAVELENGTHS_H

#include <stdio.h>

#include <lib/opto/base/context.h>
#include <opto/mlx75306.h>

#define WAVELENGTH_TERMS	4
/* The polynomial's variable is 0 here, which keeps its terms small. */
#define MIDDLE_PIXEL		((MLX75306_FIRST_PIXEL + MLX75306_LAST_PIXEL) / 2.0)

struct wavelengths {
	/* In nanometres, from the constant term up */
	double term[WAVELENGTH_TERMS];
};

/* A whole @pixel is the centre of the pixel of that number. */
double wavelength_at(const struct wavelengths *w, double pixel);

/* Whether they are positive, and only rise or only fall along the sensor */
bool wavelengths_are_usable(const struct wavelengths *w);

void wavelengths_write(const struct wavelengths *w, FILE *stream);
int wavelengths_read(struct context *ctx, struct wavelengths *w, const char *name);

#endif
