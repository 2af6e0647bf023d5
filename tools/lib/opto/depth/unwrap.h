/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What it takes to join two frequencies into one distance, picture after picture.
 */
#ifndef LIBOPTO_DEPTH_UNWRAP_H
#define LIBOPTO_DEPTH_UNWRAP_H

#include "sum.h"

struct unwrapper {
	/* The later frame's phases: in the last picture, if @has_last, and in the next */
	float *last, *next;
	size_t room;
	bool has_last;

	/* Over all pictures */
	struct unwrap_tally tally;
	bool warned;
};

/*
 * Plan the picture that the source's exposure completes. Of the sums @even and @odd, the one that
 * @odd_is_first names is the job's first. @odd is as sum_foresee() gives it.
 */
int unwrap_plan(struct unwrapper *u, struct source *s, const struct exposure_sum *even,
		const struct exposure_sum *odd, bool odd_is_first, struct unwrap_job *job);

/* Return: how many times its noise each amplitude must be for @job to find the right turn. */
double unwrap_sigmas(const struct unwrap_job *job);

void unwrap_aim(const struct unwrapper *u, size_t strip, struct unwrap_job *job);

/* Once the picture is confirmed. Return: whether any pixel of it can be trusted. */
bool unwrap_commit(struct unwrapper *u, const struct source *s, const struct unwrap_tally *tally);

/* Give a caveat, once, if the frequencies have disagreed at too many pixels so far. */
void unwrap_check_agreement(struct unwrapper *u, const struct source *s);

void unwrap_free(struct unwrapper *u);

#endif
