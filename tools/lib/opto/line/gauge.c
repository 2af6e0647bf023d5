// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>

#include "gauge.h"
#include "shadow.h"

#define SATURATED_EDGES	"pixels are saturated, which shifts the edges: shorten the integration"

/* Return: NULL, or why @shadow has no figures that can be trusted. */
static const char *find_object(const struct line_source *source, bool bright, double min_pixels,
			       struct shadow *shadow)
{
	const float *levels = line_source_levels(source);
	int count = line_source_pixels(source);
	const char *problem;

	if (bright)
		problem = find_spot(levels, count, min_pixels, shadow);
	else
		problem = find_shadow(levels, count, min_pixels, shadow);

	if (!source->saturated)
		return problem;
	if (problem)
		return SATURATED_EDGES;

	/* A pixel that is far from the object does no harm, as when one is stuck. */
	for (int i = shadow->used.first; i <= shadow->used.last; i++)
		if (levels[i] == source->saturated_level)
			return SATURATED_EDGES;

	return NULL;
}

struct gauge_reading gauge_measure(const struct line_source *source,
				   const struct line_config *config)
{
	int before_window = source->correction.first - MLX75306_FIRST_PIXEL;
	double pitch = MLX75306_PITCH_UM / config->magnification;
	double min_pixels = SHADOW_USUAL_WIDTH;
	struct shadow shadow;
	const char *problem;

	if (config->min_metres != SETTING_UNSET)
		min_pixels = config->min_metres * 1e6 / pitch;

	problem = find_object(source, config->bright, min_pixels, &shadow);
	if (problem)
		return (struct gauge_reading) { .um = { NAN, NAN, NAN, NAN }, .problem = problem };

	return (struct gauge_reading) {
		.um = {
			[GAUGE_WIDTH] = (shadow.right - shadow.left) * pitch,
			[GAUGE_CENTROID] = (shadow.centroid + before_window) * pitch,
			[GAUGE_LEFT] = (shadow.left + before_window) * pitch,
			[GAUGE_RIGHT] = (shadow.right + before_window) * pitch,
		},
	};
}
