/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A shadow's place and width, in micrometres.
 */
#ifndef LIBOPTO_LINE_GAUGE_H
#define LIBOPTO_LINE_GAUGE_H

#include "source.h"

enum { GAUGE_WIDTH, GAUGE_CENTROID, GAUGE_LEFT, GAUGE_RIGHT, GAUGE_FIGURES };

struct gauge_reading {
	/* Places count from the outer edge of pixel 2. All are NaN if there is a @problem. */
	double um[GAUGE_FIGURES];
	/* NULL, or a constant that says why there is nothing to measure */
	const char *problem;
};

/* Measure the line that @source has last read. */
struct gauge_reading gauge_measure(const struct line_source *source,
				   const struct line_config *config);

#endif
