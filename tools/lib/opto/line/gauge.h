/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A shadow's place and width, in micrometres.
 */
#ifndef LIBOPTO_LINE_GAUGE_H
#define LIBOPTO_LINE_GAUGE_H

#include "source.h"

#define SATURATED_EDGES	"pixels are saturated, which shifts the edges: shorten the integration"

enum { GAUGE_WIDTH, GAUGE_CENTROID, GAUGE_LEFT, GAUGE_RIGHT, GAUGE_FIGURES };

/* Both texts are constants. */
struct gauge_reading {
	/* Places count from the outer edge of pixel 2. All are NaN if there is a @problem. */
	double um[GAUGE_FIGURES];
	/* NULL, or why there is nothing to measure */
	const char *problem;
	/* NULL, or why the figures may not be the object's */
	const char *doubt;
};

/* Measure the line that @source has last read. */
struct gauge_reading gauge_measure(const struct line_source *source,
				   const struct line_config *config);

#endif
