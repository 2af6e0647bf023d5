/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Corrected lines, from the sensor or from a stored capture.
 */
#ifndef LIBOPTO_LINE_SOURCE_H
#define LIBOPTO_LINE_SOURCE_H

#include "scale.h"
#include "sensor.h"

struct line_source {
	struct context *ctx;
	const struct line_config *config;
	/* Lines come from the sensor or from the recording. A sensor that is away is NULL. */
	bool is_live;
	struct sensor *sensor;
	struct recording recording;
	/* This also has the first and the last pixel. */
	struct correction correction;
	struct scale scale;

	/* The line last read: as the sensor gave it, and corrected */
	struct line raw;
	struct scan scan;
	/* Whether working pixels of that line are at the ADC's limit, and their level in @scan */
	bool saturated;
	float saturated_level;
	/* For a gauge: the highest level of two pixels side by side, before the correction */
	float light;

	/* The lines read, the exposures lost among them, and those that have been reported */
	u64 lines, lost, lost_reported;
	u64 next_count;
	/* What the user calls the first line of the sensor's present capture */
	u64 first_number;
};

/* @name is NULL for the sensor, which is not started yet. The caller closes @s whatever comes. */
int line_source_open(struct context *ctx, struct line_source *s, const struct line_config *config,
		     const char *name);

/* The same for a sensor, which this leaves for the caller to open as @s->sensor. */
int line_source_prepare(struct context *ctx, struct line_source *s,
			const struct line_config *config);

/* Read the calibration, the dark and the flat anew, for the present settings. */
int line_source_load_corrections(struct line_source *s);

/* Start the sensor. @single is as for sensor_start(). */
int line_source_start(struct line_source *s, bool single, u64 first_number);

/* Return: 1, or 0 at the end, or an error. After -EAGAIN the caller can ask again. */
int line_source_next(struct line_source *s);

/* This reports the lost lines that have not been yet. Return: as iiodev_close(). */
int line_source_close(struct line_source *s);

static inline int line_source_pixels(const struct line_source *s)
{
	return s->correction.last - s->correction.first + 1;
}

/* The corrected levels of the line last read, from its first pixel */
static inline const float *line_source_levels(const struct line_source *s)
{
	return s->scan.level + s->correction.first;
}

#endif
