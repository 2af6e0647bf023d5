/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * From the mean lines of a sample, a reference and a dark to a spectrum.
 */
#ifndef LIBOPTO_LINE_SPECTRUM_H
#define LIBOPTO_LINE_SPECTRUM_H

#include "dark.h"
#include "wavelengths.h"

/* Each part can be missing, as NULL. */
struct spectrum_parts {
	const struct wavelengths *wavelengths;
	const struct dark *dark;
	const struct mean_line *reference;
};

struct spectrum {
	struct opto_spectrum view;
	double wavelength_nm[MLX75306_NUM_PIXELS], intensity[MLX75306_NUM_PIXELS];
	double transmittance[MLX75306_NUM_PIXELS], absorbance[MLX75306_NUM_PIXELS];
	int pixel[MLX75306_NUM_PIXELS];
	u8 status[MLX75306_NUM_PIXELS];
};

/* Fill in @s, but for its stamp. It is an error if the parts do not belong together. */
int spectrum_make(struct context *ctx, struct spectrum *s, const struct mean_line *sample,
		  const struct spectrum_parts *parts);

#endif
