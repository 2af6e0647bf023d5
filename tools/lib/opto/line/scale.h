/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A gauge's calibration: from a shadow's width to its object's, and any dark and flat.
 */
#ifndef LIBOPTO_LINE_SCALE_H
#define LIBOPTO_LINE_SCALE_H

#include "correction.h"

/* The object is @factor times as wide as its shadow, plus @offset_um. */
struct scale {
	double factor, offset_um;
	/* The thinnest pin that it was made from; 0 for none */
	double thinnest_um;
};

/* @correction need not be active. */
void scale_write(const struct scale *scale, const struct correction *correction, FILE *stream);

/* @correction gets the file's own pixels, and is not active if the file has no dark or flat. */
int scale_read(struct context *ctx, struct scale *scale, struct correction *correction,
	       const char *name);

#endif
