/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What a user can set of the depth camera and its pipeline.
 */
#ifndef LIBOPTO_DEPTH_CONFIG_H
#define LIBOPTO_DEPTH_CONFIG_H

#include <lib/opto/base/settings.h>

#define DEPTH_SLOWEST_HZ	0.1
#define DEPTH_FASTEST_HZ	10000

struct depth_config {
	const char *uri, *device;

	/* Unless they are given, it takes two frequencies and chooses its own integration. */
	bool tunes_itself;
	const char *integration, *modulation, *window;
	double rate;
	int gain, pattern;
	bool external, iq, flip, mirror;

	const char *frequency, *phases;

	const char *lens, *distortion;

	struct string_list calibrations;
	double min_amplitude, flying_metres;
	int average;
	bool spatial_filter, temporal_filter, z, radial;

	bool skip_amplitudes;
};

/* For distances, and for raw frames */
extern const struct depth_config depth_defaults, raw_depth_defaults;

/* One table for each group of the fields above, in their order */
extern const struct setting depth_connection_settings[];
extern const struct setting depth_light_settings[], raw_light_settings[], depth_camera_settings[];
extern const struct setting depth_array_settings[], depth_lens_settings[];
extern const struct setting depth_pipeline_settings[], depth_library_settings[];

/* Each list ends with NULL. */
extern const char * const depth_gain_names[], * const depth_pattern_names[];

#endif
