/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A shadow's place and width, in micrometres.
 */
#ifndef LIBOPTO_LINE_MEASURE_H
#define LIBOPTO_LINE_MEASURE_H

#include "source.h"

#define SATURATED_EDGES	"pixels are saturated, which shifts the edges: shorten the integration"

/* Measure the line that @source has last read. The remark is NULL or a constant. */
struct opto_shadow measure_shadow(const struct line_source *source);

/* How much of the object one pixel sees */
static inline double pitch_um(const struct line_source *source)
{
	return MLX75306_PITCH_UM * source->scale.factor;
}

#endif
