/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Dark and flat correction, from files that "linescan capture" wrote.
 */
#ifndef LIBOPTO_LINE_CORRECTION_H
#define LIBOPTO_LINE_CORRECTION_H

#include "recording.h"

/* The arrays go by pixel number. */
struct correction {
	struct context *ctx;
	bool active;
	int first, last;
	float dark[MLX75306_NUM_PIXELS + 1];
	float gain[MLX75306_NUM_PIXELS + 1];
	/* Pixels without response in the flat, for which their neighbours stand in */
	bool dead[MLX75306_NUM_PIXELS + 1];
	const char *dark_name;
	/* The dark file's integration; 0 if it does not tell */
	double dark_integration_us;
};

/* For the pixels @first to @last. Either file can be NULL. */
int correction_load(struct context *ctx, struct correction *c, const char *dark, const char *flat,
		    int first, int last);

/* It is an error if the dark file is not for @what, which was integrated for @us. */
int correction_check_integration(const struct correction *c, const char *what, double us);

/* Whether a working pixel of the uncorrected @scan is at @top, the ADC's limit */
bool correction_sees_saturation(const struct correction *c, const struct scan *scan, int top);

/* A saturated pixel's true level is unknown, so it gets TOP_LEVEL, which still shows in a file. */
void correction_apply(const struct correction *c, struct scan *scan, int top);

#endif
