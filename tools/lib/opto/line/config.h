/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What a user can set of the line sensor, its corrections and its measurement.
 */
#ifndef LIBOPTO_LINE_CONFIG_H
#define LIBOPTO_LINE_CONFIG_H

#include <lib/opto/base/settings.h>

struct line_config {
	const char *uri, *device, *spidev, *gpio;
	double spi_hz;

	double integration, rate;
	bool auto_exposure;
	const char *window, *bits, *trigger;
	int threshold_high, threshold_low, accuracy, direction, pattern, checks;

	const char *dark, *flat;

	bool bright;
	const char *calibration;
	double magnification, min_metres;

	/* No option sets this. A gauge takes several @darks in place of @dark. */
	bool is_gauge;
	struct string_list darks;
};

/* Each of these two starts with a line's configuration, so that they share its tables. */
struct gauge_config {
	struct line_config line;
	double interval;
	const char *limits;
};

struct spectrometer_config {
	struct line_config line;
	const char *wavelengths, *reference;
	struct string_list darks;
	int average;
};

extern const struct line_config line_defaults;
extern const struct gauge_config gauge_defaults;
extern const struct spectrometer_config spectrometer_defaults;

/* One table for each group of a line's fields, in their order */
extern const struct setting line_connection_settings[], line_sensor_settings[];
extern const struct setting line_correction_settings[], line_shadow_settings[];

extern const struct setting gauge_sensor_settings[], gauge_correction_settings[];
extern const struct setting gauge_scale_settings[], gauge_reading_settings[];
extern const struct setting spectrometer_sensor_settings[], spectrometer_settings[];

/* The names of the settings' values; each list ends with NULL. */
extern const char * const line_pattern_names[], * const line_direction_names[];
extern const char * const line_accuracy_names[], * const line_check_names[];

/* Return: the bits on the wire for "8", "4", "2", "1.5" or "1"; or an error. */
int line_parse_bits(struct context *ctx, const char *text);

/* Set @first and @last as --window says, if it is given. */
int line_parse_window(struct context *ctx, const struct line_config *config, int *first, int *last);

#endif
