// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <opto/mlx75306.h>

#include "config.h"

#define AT(field)	offsetof(struct line_config, field)

const char * const line_pattern_names[] = { MLX75306_PATTERN_NAMES, NULL };
const char * const line_direction_names[] = { MLX75306_DIRECTION_NAMES, NULL };
const char * const line_accuracy_names[] = { MLX75306_ACCURACY_NAMES, NULL };
const char * const line_check_names[] = { MLX75306_CHECK_NAMES, NULL };

#define LINE_DEFAULTS						\
	.threshold_high = MLX75306_RESET_THRESHOLDS >> 4,	\
	.threshold_low = MLX75306_RESET_THRESHOLDS & 0xf,	\
	.checks = SETTING_UNSET,				\
	.magnification = 1,					\
	.min_metres = SETTING_UNSET

const struct line_config line_defaults = { LINE_DEFAULTS };

const struct gauge_config gauge_defaults = {
	.line = { LINE_DEFAULTS, .is_gauge = true },
	.interval = SETTING_UNSET,
};

const struct spectrometer_config spectrometer_defaults = { .line = { LINE_DEFAULTS } };

/* The settings that are in several tables */
#define INTEGRATION(usual)								\
	{ "integration", 't', "TIME", "integration time, 10us to 94.4ms (default" usual ")",	\
	  VALUE_SECONDS, .offset = AT(integration),					\
	  .min = MLX75306_T_INT_MIN_NS / 1e9, .max = MLX75306_T_INT_MAX_NS / 1e9 }
#define RATE										\
	{ "rate", 0, "FREQ", "lines a second (default: free running)",			\
	  VALUE_HERTZ, .offset = AT(rate), .min = 0.001, .max = MLX75306_MAX_RATE_HZ }
#define WINDOW										\
	{ "window", 'w', "FIRST-LAST", "pixels to read (default 2-143)",		\
	  VALUE_STRING, .offset = AT(window), .numbers = 2, .each = VALUE_INTEGER,	\
	  .min = MLX75306_FIRST_PIXEL, .max = MLX75306_LAST_PIXEL }
#define ANALOG_CHECKS									\
	{ "analog-checks", 0, "NAME",							\
	  "for test levels out of limits (default: as the board is set)",		\
	  VALUE_CHOICE, .offset = AT(checks), .choices = line_check_names }
#define FLAT										\
	{ "flat", 0, "FILE.csv", "even out the pixels by this capture of the bare light",	\
	  VALUE_STRING, .offset = AT(flat) }
#define CALIBRATION									\
	{ "calibration", 'c', "FILE", "the scale, and any dark and flat, from linescan calibrate", \
	  VALUE_STRING, .offset = AT(calibration) }
#define MAGNIFICATION									\
	{ "magnification", 0, "X", "of the optics; results are divided by it",		\
	  VALUE_REAL, .offset = AT(magnification), .min = 0.000001, .max = 1e6 }
#define MIN_WIDTH(usual)								\
	{ "min-width", 0, "LENGTH", "anything narrower is dust (default: " usual ")",	\
	  VALUE_METRES, .offset = AT(min_metres), .max = 1e4 }
#define DARKS(place)									\
	{ "dark", 0, "FILE.csv", "a capture of the covered sensor; repeat it for other times",	\
	  VALUE_LIST, .offset = (place) }

const struct setting line_connection_settings[] = {
	{ "uri", 'u', "URI", "use a board's iiod, as in ip:192.168.1.20",
	  VALUE_STRING, .offset = AT(uri) },
	{ "device", 'd', "NAME", "which sensor, by label or as iio:deviceN",
	  VALUE_STRING, .offset = AT(device) },
	{ "spidev", 0, "PATH", "use no module, but this spidev device",
	  VALUE_STRING, .offset = AT(spidev) },
	{ "gpio", 0, "CHIP:LINE", "with --spidev: FrameReady, as in gpiochip0:25",
	  VALUE_STRING, .offset = AT(gpio) },
	{ "speed", 0, "FREQ", "with --spidev: the SPI clock (default 12MHz)",
	  VALUE_HERTZ, .offset = AT(spi_hz),
	  .min = MLX75306_MIN_SPEED_HZ, .max = MLX75306_MAX_SPEED_HZ },
	{ }
};

const struct setting line_sensor_settings[] = {
	INTEGRATION(" 500us"),
	{ "auto-exposure", 'a', NULL, "choose the integration time first",
	  VALUE_FLAG, .offset = AT(auto_exposure) },
	RATE,
	{ "trigger", 0, "NAME", "take a line whenever this IIO trigger fires (default none)",
	  VALUE_STRING, .offset = AT(trigger) },
	WINDOW,
	{ "bits", 'b', "N", "resolution: 8, 4, 2 (the chip's 1.5) or 1 (default 8)",
	  VALUE_STRING, .offset = AT(bits), .numbers = 1, .each = VALUE_INTEGER,
	  .min = 1, .max = 8 },
	{ "threshold-high", 0, "N", "comparator level below 4 bits, 0 to 15 (default 11)",
	  VALUE_INTEGER, .offset = AT(threshold_high), .max = MLX75306_THRESHOLD_MAX },
	{ "threshold-low", 0, "N", "lower comparator level at 2 bits, 0 to 15 (default 3)",
	  VALUE_INTEGER, .offset = AT(threshold_low), .max = MLX75306_THRESHOLD_MAX },
	{ "threshold-accuracy", 0, "NAME", "below 4 bits, coarse is faster (default full)",
	  VALUE_CHOICE, .offset = AT(accuracy), .choices = line_accuracy_names },
	{ "direction", 0, "NAME", "order on the wire (default forward)",
	  VALUE_CHOICE, .offset = AT(direction), .choices = line_direction_names },
	{ "pattern", 0, "NAME", "test pattern (default none)",
	  VALUE_CHOICE, .offset = AT(pattern), .choices = line_pattern_names },
	ANALOG_CHECKS,
	{ }
};

const struct setting line_correction_settings[] = {
	{ "dark", 0, "FILE.csv", "subtract this capture of the covered sensor",
	  VALUE_STRING, .offset = AT(dark) },
	FLAT,
	{ }
};

const struct setting line_shadow_settings[] = {
	{ "bright", 0, NULL, "measure the brightest slit or spot of light instead",
	  VALUE_FLAG, .offset = AT(bright) },
	CALIBRATION,
	MAGNIFICATION,
	MIN_WIDTH("2.5 pixels"),
	{ }
};

const struct setting gauge_sensor_settings[] = {
	INTEGRATION(": it follows the light"),
	RATE,
	WINDOW,
	ANALOG_CHECKS,
	{ }
};

const struct setting gauge_correction_settings[] = {
	DARKS(AT(darks)),
	FLAT,
	{ }
};

const struct setting gauge_scale_settings[] = {
	CALIBRATION,
	MAGNIFICATION,
	MIN_WIDTH("5 pixels"),
	{ }
};

const struct setting gauge_reading_settings[] = {
	{ "interval", 'i', "TIME", "of each reading (default 1s; 0 for a whole file)",
	  VALUE_SECONDS, .offset = offsetof(struct gauge_config, interval), .max = 1e6 },
	{ "limits", 'l', "LOW,HIGH", "the widths that are ok, as in 1.7mm,1.8mm (default: any)",
	  VALUE_STRING, .offset = offsetof(struct gauge_config, limits), .numbers = 2,
	  .each = VALUE_METRES, .max = 1e4 },
	{ }
};

const struct setting spectrometer_sensor_settings[] = {
	INTEGRATION(": the reference's, or by the light"),
	ANALOG_CHECKS,
	{ }
};

const struct setting spectrometer_settings[] = {
	{ "wavelengths", 0, "FILE", "each pixel's wavelength, from linescan wavelengths",
	  VALUE_STRING, .offset = offsetof(struct spectrometer_config, wavelengths) },
	{ "reference", 0, "FILE.csv", "a capture of the light without the sample",
	  VALUE_STRING, .offset = offsetof(struct spectrometer_config, reference) },
	DARKS(offsetof(struct spectrometer_config, darks)),
	{ "average", 0, "N", "lines a spectrum (default 64, or all of a file)",
	  VALUE_INTEGER, .offset = offsetof(struct spectrometer_config, average), .min = 1,
	  .max = 1000000 },
	{ }
};

int line_parse_bits(struct context *ctx, const char *text)
{
	static const char * const names[] = { "8", "4", "2", "1.5", "1", NULL };
	static const u8 bits[] = { 8, 4, 2, 2, 1 };
	const struct setting rule = { .kind = VALUE_CHOICE, .choices = names };
	int index, ret;

	ret = value_parse(ctx, "--bits", &rule, text, &index);
	if (ret)
		return ret;

	return bits[index];
}

int line_parse_window(struct context *ctx, const struct line_config *config, int *first, int *last)
{
	const char *text = config->window;

	if (text && !parse_range(text, MLX75306_FIRST_PIXEL, MLX75306_LAST_PIXEL, first, last))
		return ctx_bad_option(ctx, "--window: '%s' is not a rising range within 2-143",
				      text);

	return 0;
}
