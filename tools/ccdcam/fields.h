/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The dark frame and the flat of a grading: loading each, and checking that it can be
 * what the data sheet's tests need.
 */
#ifndef CCDCAM_FIELDS_H
#define CCDCAM_FIELDS_H

#include "array.h"

struct field {
	struct array array;
	/* The counts that a value of 1 stands for; 0 unless the user gave it */
	double given_scale;
	/* In counts: the black level, and the mean above it */
	double black, signal;
};

struct fields {
	/* Set by the caller */
	double mv_per_count;
	/* What the user says of the dark frame: NOT_TOLD, and 0, if nothing */
	int given_hot;
	double given_exposure;
	struct field dark, flat;

	/* The limits for 40 C apply; this is known once the dark frame is loaded. */
	bool hot;
	/* Why these frames allow no grade; NULL if they do */
	const char *objection;
};

/*
 * Load and check one frame, and leave its pixels in counts above black. A file that can give
 * no figures is fatal; a lesser fault gives a caveat, and may give an objection.
 */
void fields_load_dark(struct fields *f);
void fields_load_flat(struct fields *f);
/* Check the flat's brightness, once the survey has found @signal_mv in its brightest colour. */
void fields_check_signal(struct fields *f, double signal_mv);

#endif
