// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>

#include "gauge.h"
#include "shadow.h"

/* Make a spot of light look like a shadow. */
static void invert(float *values, int count)
{
	float peak = 0;

	for (int i = 0; i < count; i++)
		peak = max(peak, values[i]);

	for (int i = 0; i < count; i++)
		values[i] = peak - values[i];
}

struct gauge_reading gauge_measure(const struct line_source *source,
				   const struct line_config *config)
{
	int before_window = source->correction.first - MLX75306_FIRST_PIXEL;
	double pitch = MLX75306_PITCH_UM / config->magnification;
	double min_pixels = SHADOW_USUAL_WIDTH;
	int count = line_source_pixels(source);
	float levels[MLX75306_NUM_PIXELS];
	struct shadow shadow;
	const char *problem;

	memcpy(levels, line_source_levels(source), count * sizeof(*levels));
	if (config->bright)
		invert(levels, count);

	if (config->min_metres != SETTING_UNSET)
		min_pixels = config->min_metres * 1e6 / pitch;

	problem = find_shadow(levels, count, min_pixels, &shadow);
	if (problem)
		return (struct gauge_reading) { .um = { NAN, NAN, NAN, NAN }, .problem = problem };

	return (struct gauge_reading) {
		.um = {
			[GAUGE_WIDTH] = (shadow.right - shadow.left) * pitch,
			[GAUGE_CENTROID] = (shadow.centroid + before_window) * pitch,
			[GAUGE_LEFT] = (shadow.left + before_window) * pitch,
			[GAUGE_RIGHT] = (shadow.right + before_window) * pitch,
		},
		.doubt = shadow.doubt,
	};
}
