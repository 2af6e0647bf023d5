/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * How much noise an exposure has, as its own samples tell.
 */
#ifndef LIBOPTO_DEPTH_NOISE_H
#define LIBOPTO_DEPTH_NOISE_H

#include "source.h"

/* Noise alone has this many times its standard deviation in one pixel of 10^9. */
#define NOISE_SIGMAS	6.44

/* All of it is in counts that have the source's scale. */
struct noise {
	struct variance variance;
	/* The variance that was seen. A pixel must stand out of that, whatever its own light. */
	double least;
	/* How many samples this estimate rests on */
	double samples;
};

/* Estimate the noise of the source's exposure. */
struct noise noise_survey(const struct source *s);

/* Make @sum the noise of the sum of its exposures and another. */
void noise_add(struct noise *sum, const struct noise *more);

/*
 * Let no pixel of @job be valid whose amplitude is under @sigmas times the @noise of the mean of
 * @count exposures. An uncertain estimate raises that limit.
 */
void noise_limit_job(const struct noise *noise, int count, double sigmas, struct phase_job *job);

/* Return: the variance of that mean. */
struct variance noise_of_mean(const struct noise *noise, int count);

#endif
