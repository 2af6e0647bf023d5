/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Dark and flat correction, from files that "linescan capture" wrote.
 */
#ifndef LIBOPTO_LINE_CORRECTION_H
#define LIBOPTO_LINE_CORRECTION_H

#include <lib/opto/base/settings.h>

#include "dark.h"

/* The arrays go by pixel number. */
struct correction {
	struct context *ctx;
	bool active;
	int first, last;
	struct dark dark;
	float gain[MLX75306_NUM_PIXELS + 1];
	/* Pixels without response in the flat, for which their neighbours stand in */
	bool dead[MLX75306_NUM_PIXELS + 1];
	/* No integration is refused, since a gauge reads the level that is left from the shadow. */
	bool suits_any_time;
};

struct correction_files {
	struct string_list darks;
	/* NULL for none */
	const char *flat;
	bool suits_any_time;
};

/* For the pixels @first to @last */
int correction_load(struct context *ctx, struct correction *c, const struct correction_files *files,
		    int first, int last);

/* It is an error if the dark file is not for @what, which was integrated for @us. */
int correction_check_integration(const struct correction *c, const char *what, double us);

/* Without a flat every gain is 1, which no two pixels' gains are with one. */
static inline bool correction_has_flat(const struct correction *c)
{
	return c->gain[c->first] != 1 || c->gain[c->last] != 1;
}

/* Whether a working pixel of the uncorrected @scan is at @top, the ADC's limit */
bool correction_sees_saturation(const struct correction *c, const struct scan *scan, int top);

/* A saturated pixel's true level is unknown, so it gets TOP_LEVEL, which still shows in a file. */
void correction_apply(const struct correction *c, struct scan *scan, int top);

#endif
