/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * How near to saturation the brightest object of a picture is.
 */
#ifndef LIBOPTO_DEPTH_METER_H
#define LIBOPTO_DEPTH_METER_H

#include "sum.h"

struct meter {
	/* Of each pixel, and then a row of zeros */
	float *fill;
	struct window w;
};

/* Make room for a picture of the source's exposure. */
int meter_fit(struct meter *m, const struct source *s);

/* Take a @strip in, from @count pixels of each of a picture's two sums of @exposures. */
void meter_strip(struct meter *m, const struct source *s, int exposures, size_t strip, size_t count,
		 const struct phasor_strip *one, const struct phasor_strip *other);

/*
 * Return: from 0 in the dark to 1 if it is saturated. It takes two neighbours to make an object, so
 * that a pixel which is stuck cannot keep the exposure short.
 */
double meter_read(const struct meter *m, const struct source *s);

void meter_free(struct meter *m);

#endif
