/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The calibrations that a user has given, and which of them serves an exposure.
 */
#ifndef LIBOPTO_DEPTH_CALIBRATION_SET_H
#define LIBOPTO_DEPTH_CALIBRATION_SET_H

#include "calibration.h"
#include "sum.h"

struct calibration_set {
	int count;
	struct calibration item[MAX_CALIBRATIONS];
	/* The file that each is from */
	const char *name[MAX_CALIBRATIONS];
	/* Whether each one's caveats have been given */
	bool checked[MAX_CALIBRATIONS];
};

/* The caller frees @set whatever comes of it. */
int calibration_set_load(struct context *ctx, struct calibration_set *set,
			 const struct string_list *names);

/*
 * Point @found at the calibration for @sum, or at none if the set is empty. If it has only that of
 * the pair's @other_hz, this can be that one: good enough to choose a turn, but not for a distance.
 */
int calibration_set_find(struct calibration_set *set, const struct source *s,
			 const struct exposure_sum *sum, double other_hz,
			 const struct calibration **found);

void calibration_set_free(struct calibration_set *set);

#endif
