/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The black level of each line, from the noisy means of its dark columns.
 */
#ifndef LIBOPTO_CCD_BLACK_H
#define LIBOPTO_CCD_BLACK_H

#include <opto/kai29050.h>

struct black_series {
	/* Outputs that were read together, and the lines of each: at most KAI29050_HEIGHT */
	int outputs, lines;
	/* By output, each line's mean. The fit replaces them by the line's level. */
	float *level[4];
	/* The least standard deviation that a mean has, as its pixels show; or 0 */
	float noise;
	/* The read-out has waited, so the level can have steps and bends. */
	bool stalled;
};

void black_fit(const struct black_series *series);

#endif
