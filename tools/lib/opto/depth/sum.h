/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The sum of some exposures that were taken alike.
 */
#ifndef LIBOPTO_DEPTH_SUM_H
#define LIBOPTO_DEPTH_SUM_H

#include "noise.h"

struct exposure_sum {
	/* Setting this to 0 starts the sum anew. */
	int count;
	struct window w;
	/* The temperature is the mean. */
	double hz, seconds, kelvin;
	/* Of the last exposure */
	u32 sequence;
	struct noise noise;
	struct phasor_strip *strips;
	/* An exposure is added into these, so that one that proves bad has spoilt nothing. */
	struct phasor_strip *spare;
	size_t room;
};

/* Whether @e has the window, frequency and integration of the exposures in @sum */
bool sum_takes(const struct exposure_sum *sum, const struct exposure *e);

/* Describe, in @next, what @sum would be with the source's exposure. Its strips stay the old. */
int sum_foresee(const struct exposure_sum *sum, const struct source *s, struct exposure_sum *next);

/* Make that sum's @strip in @out. Return: as source_take_strip(). */
size_t sum_take_strip(const struct exposure_sum *sum, struct source *s, size_t strip,
		      struct phasor_strip *out);

/* Add the source's exposure and confirm it. One that proves bad is left out. */
int sum_add(struct exposure_sum *sum, struct source *s);

void sum_free(struct exposure_sum *sum);

#endif
