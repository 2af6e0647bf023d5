// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <lib/caveat.h>
#include <lib/cli.h>
#include <lib/units.h>

#include "sensor.h"

#define UNSET		(-1)

/* Auto-exposure aims here, to leave room for flicker and drift. */
#define AUTO_TARGET	200
#define AUTO_TOLERANCE	8
#define AUTO_DARK_LEVEL	6
#define AUTO_MAX_STEPS	16

const char * const pattern_names[] = { MLX75306_PATTERN_NAMES, NULL };
const char * const direction_names[] = { MLX75306_DIRECTION_NAMES, NULL };
const char * const accuracy_names[] = { MLX75306_ACCURACY_NAMES, NULL };
const char * const check_names[] = { MLX75306_CHECK_NAMES, NULL };

static struct sensor *open_sensor;

static struct {
	const char *uri, *device, *spidev, *gpio, *bits, *window;
	double hz, integration;
	int threshold_high, threshold_low, pattern, direction, accuracy, checks;
	bool auto_exposure;
} config = {
	.threshold_high = UNSET, .threshold_low = UNSET, .pattern = UNSET, .direction = UNSET,
	.accuracy = UNSET, .checks = UNSET,
};

const struct opt connection_options[] = {
	{ "uri", 'u', "URI", "use a board's iiod, as in ip:192.168.1.20", .string = &config.uri },
	{ "device", 'd', "NAME", "which sensor, by label or as iio:deviceN",
	  .string = &config.device },
	{ "spidev", 0, "PATH", "use no module, but this spidev device", .string = &config.spidev },
	{ "gpio", 0, "CHIP:LINE", "with --spidev: FrameReady, as in gpiochip0:25",
	  .string = &config.gpio },
	{ "speed", 0, "FREQ", "with --spidev: the SPI clock (default 12MHz)", .hertz = &config.hz,
	  .min = MLX75306_MIN_SPEED_HZ, .max = MLX75306_MAX_SPEED_HZ },
	{ }
};

const struct opt setting_options[] = {
	{ "integration", 't', "TIME", "integration time, 10us to 94.4ms",
	  .seconds = &config.integration, .min = MLX75306_T_INT_MIN_NS / 1e9,
	  .max = MLX75306_T_INT_MAX_NS / 1e9 },
	{ "auto-exposure", 'a', NULL, "choose the integration time first",
	  .flag = &config.auto_exposure },
	{ "window", 'w', "FIRST-LAST", "pixels to read (default 2-143)", .string = &config.window },
	{ "bits", 'b', "N", "resolution: 8, 4, 2 (the chip's 1.5) or 1", .string = &config.bits },
	{ "threshold-high", 0, "N", "comparator level below 4 bits, 0 to 15",
	  .integer = &config.threshold_high, .max = MLX75306_THRESHOLD_MAX },
	{ "threshold-low", 0, "N", "lower comparator level at 2 bits, 0 to 15",
	  .integer = &config.threshold_low, .max = MLX75306_THRESHOLD_MAX },
	{ "threshold-accuracy", 0, "NAME", "below 4 bits, coarse is faster",
	  .choice = &config.accuracy, .choices = accuracy_names },
	{ "direction", 0, "NAME", "order on the wire", .choice = &config.direction,
	  .choices = direction_names },
	{ "pattern", 0, "NAME", "test pattern", .choice = &config.pattern,
	  .choices = pattern_names },
	{ "analog-checks", 0, "NAME", "for a frame with test levels out of limits",
	  .choice = &config.checks, .choices = check_names },
	{ }
};

u8 parse_bits(const char *text)
{
	static const char * const names[] = { "8", "4", "2", "1.5", "1", NULL };
	static const u8 bits[] = { 8, 4, 2, 2, 1 };
	int index;

	parse_value("--bits", &(struct opt) { .choice = &index, .choices = names }, text);

	return bits[index];
}

static void parse_window(const char *text, struct mlx75306_settings *set)
{
	int first, last, len = 0;

	if (sscanf(text, "%4d%*1[-:,]%4d%n", &first, &last, &len) != 2 || text[len] ||
	    first < MLX75306_FIRST_PIXEL || first > last || last > MLX75306_LAST_PIXEL)
		die_usage("--window: '%s' is not a rising range within 2-143", text);

	set->first = first;
	set->last = last;
}

void sensor_start(struct sensor *sensor)
{
	sensor->lost = 0;
	sensor->next_count = 0;
	sensor->start(sensor);
}

bool sensor_read(struct sensor *sensor, struct line *line)
{
	if (interrupted() || !sensor->read(sensor, line))
		return false;

	sensor->lost += line->count - sensor->next_count;
	sensor->next_count = line->count + 1;

	return true;
}

void sensor_stop(struct sensor *sensor)
{
	sensor->stop(sensor);
}

void sensor_snap(struct sensor *sensor, struct line *line)
{
	sensor_start(sensor);
	sensor_read(sensor, line);
	die_if_interrupted();
	sensor_stop(sensor);
}

static int peak_level(struct sensor *sensor)
{
	struct line line;
	u8 peak = 0;

	sensor_snap(sensor, &line);
	for (int i = sensor->settings.first; i <= sensor->settings.last; i++)
		peak = max(peak, line.pixel[i]);

	return peak;
}

static void auto_expose(struct sensor *sensor)
{
	struct mlx75306_settings *set = &sensor->settings, wanted = *set;
	char text[UNITS_TEXT_SIZE];
	int peak, steps = 0;
	double ns;

	set->bits = 8;
	set->pattern = MLX75306_PATTERN_NONE;

	for (;;) {
		peak = peak_level(sensor);
		if (peak == 255)
			ns = set->integration_ns / 4.0;
		else
			ns = set->integration_ns * (AUTO_TARGET - AUTO_DARK_LEVEL + 0.0) /
			     max(peak - AUTO_DARK_LEVEL, 8);
		ns = mlx75306_round_integration(clamp(ns, MLX75306_T_INT_MIN_NS,
						      sensor->max_integration_ns));

		if (fabs(peak - AUTO_TARGET + 0.0) <= AUTO_TOLERANCE || ns == set->integration_ns ||
		    ++steps == AUTO_MAX_STEPS)
			break;
		set->integration_ns = ns;
	}

	wanted.integration_ns = set->integration_ns;
	*set = wanted;

	format_quantity(&quantity_time, set->integration_ns / 1e9, text);
	if (peak == 255)
		caveat("integration time %s, peak %d of 255: too much light", text, peak);
	else if (peak < AUTO_TARGET / 2)
		caveat("integration time %s, peak %d of 255: too little light", text, peak);
	else
		warning("integration time %s, peak %d of 255", text, peak);
}

static void check_usage(void)
{
	if (config.spidev && (config.uri || config.device))
		die_usage("--spidev goes with neither --uri nor --device");
	if (!config.spidev && (config.gpio || config.hz))
		die_usage("--gpio and --speed go with --spidev; the driver takes them from its overlay");
	if (config.auto_exposure && config.integration)
		die_usage("give either --integration or --auto-exposure");
}

void sensor_window_for_file(int *first, int *last)
{
	struct mlx75306_settings window = { };

	if (any_option_given(connection_options, NULL) ||
	    any_option_given(setting_options, "window"))
		die_usage("a stored capture takes none of the sensor's options but --window");

	if (config.window)
		parse_window(config.window, &window);
	*first = window.first;
	*last = window.last;
}

static void report_tolerated(void)
{
	if (open_sensor->tolerated)
		warning("%llu frames had the ADC's test bytes or the zebra pixel out of limits; linescan dump shows them",
			open_sensor->tolerated);
}

struct sensor *sensor_open(void)
{
	struct mlx75306_settings window = mlx75306_default_settings(), *set;
	u8 bits = config.bits ? parse_bits(config.bits) : 0;
	char text[UNITS_TEXT_SIZE];
	struct sensor *sensor;

	check_usage();
	if (config.window)
		parse_window(config.window, &window);

	if (config.spidev)
		sensor = sensor_open_spidev(config.spidev, config.gpio,
					    config.hz ?: MLX75306_MAX_SPEED_HZ);
	else
		sensor = sensor_open_iio(config.uri, config.device);

	if (sensor->old_module && (config.accuracy != UNSET || config.checks != UNSET))
		die("this mlx75306 module is too old for --threshold-accuracy and --analog-checks");

	open_sensor = sensor;
	atexit(report_tolerated);

	set = &sensor->settings;
	set->first = window.first;
	set->last = window.last;
	set->bits = bits ?: set->bits;
	if (config.integration)
		set->integration_ns = mlx75306_round_integration(lround(config.integration * 1e9));
	if (config.threshold_high != UNSET)
		set->threshold_high = config.threshold_high;
	if (config.threshold_low != UNSET)
		set->threshold_low = config.threshold_low;
	if (config.pattern != UNSET)
		set->pattern = config.pattern;
	if (config.direction != UNSET)
		set->reverse = config.direction;
	if (config.accuracy != UNSET)
		set->coarse = config.accuracy;
	if (config.checks != UNSET)
		set->tolerant = config.checks;

	if (set->integration_ns > sensor->max_integration_ns)
		die("without FrameReady the longest safe integration is %s: wire it, and name it %s",
		    format_quantity(&quantity_time, sensor->max_integration_ns / 1e9, text),
		    config.spidev ? "with --gpio" : "in the overlay");

	if (config.auto_exposure)
		auto_expose(sensor);

	return sensor;
}
