/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Each output's gain and read noise, as "ccdcam transfer" has measured them.
 */
#ifndef LIBOPTO_CCD_GAINS_H
#define LIBOPTO_CCD_GAINS_H

#include <stdio.h>

#include <lib/opto/base/context.h>

#define CCD_OUTPUTS	4

/* By output, from a. Both figures are 0 for one that has not been measured. */
struct gains {
	struct output_gain {
		double electrons_per_count, noise_electrons;
	} of[CCD_OUTPUTS];
};

void gains_write(const struct gains *gains, FILE *stream);
int gains_read(struct context *ctx, struct gains *gains, const char *name);

#endif
