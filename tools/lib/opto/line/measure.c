// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>

#include "measure.h"
#include "shadow.h"

/* Uneven pixels move the edges of a paler shadow too far for a gauge that nobody watches. */
#define PALEST_FLOOR	0.35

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

struct opto_shadow measure_shadow(const struct line_source *source)
{
	int before_window = source->correction.first - MLX75306_FIRST_PIXEL;
	double pitch = pitch_um(source), offset = source->scale.offset_um;
	const struct line_config *config = source->config;
	double min_pixels = SHADOW_USUAL_WIDTH;
	struct shadow shadow;
	const char *problem;

	if (config->min_metres != SETTING_UNSET)
		min_pixels = config->min_metres * 1e6 / pitch;

	problem = find_object(source, config->bright, min_pixels, &shadow);
	if (!problem && config->is_gauge && shadow.floor > PALEST_FLOOR * shadow.light)
		problem = "the shadow is too pale to be measured rightly";
	if (problem)
		return (struct opto_shadow) { NAN, NAN, NAN, NAN, problem };

	return (struct opto_shadow) {
		.width_um = (shadow.right - shadow.left) * pitch + offset,
		.centroid_um = (shadow.centroid + before_window) * pitch,
		.left_um = (shadow.left + before_window) * pitch - offset / 2,
		.right_um = (shadow.right + before_window) * pitch + offset / 2,
	};
}
