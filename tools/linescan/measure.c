// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/cli.h>
#include <lib/json.h>

#include "commands.h"
#include "correction.h"
#include "shadow.h"

enum { WIDTH, CENTROID, LEFT, RIGHT, ALL };

static const char * const fields[] = { "width", "centroid", "left", "right", "all", NULL };

struct config {
	int count, average, field;
	double interval, magnification;
	bool bright, follow, json;
};

static const char *measure_line(const struct config *cfg, const struct correction *correction,
				const struct line *line, double *um)
{
	int first = correction->first, count = correction->last - first + 1;
	double pitch = MLX75306_PITCH_UM / cfg->magnification;
	float values[MLX75306_NUM_PIXELS + 1], peak = 0;
	static bool warned;
	struct shadow shadow;
	const char *problem;

	if (!warned && memchr(line->pixel + first, 255, count)) {
		warning("pixels are saturated, which shifts the edges: shorten the integration");
		warned = true;
	}

	correction_apply(correction, line, values);
	for (int i = first; cfg->bright && i < first + count; i++)
		peak = max(peak, values[i]);
	for (int i = first; cfg->bright && i < first + count; i++)
		values[i] = peak - values[i];

	problem = find_shadow(values + first, count, &shadow);
	if (problem)
		return problem;

	um[WIDTH] += (shadow.right - shadow.left) * pitch;
	um[CENTROID] += (shadow.centroid + first - MLX75306_FIRST_PIXEL) * pitch;
	um[LEFT] += (shadow.left + first - MLX75306_FIRST_PIXEL) * pitch;
	um[RIGHT] += (shadow.right + first - MLX75306_FIRST_PIXEL) * pitch;

	return NULL;
}

static void print_reading(const struct config *cfg, const struct line *line, const double *um)
{
	char key[32];

	if (cfg->json) {
		printf("{\"count\": %u, \"timestamp_ns\": %lld", line->count, line->timestamp_ns);
		for (int i = 0; i < ALL; i++) {
			snprintf(key, sizeof(key), "%s_um", fields[i]);
			printf(", ");
			json_number(key, um[i], 2);
		}
		puts("}");
	} else if (cfg->field == ALL) {
		printf("width %.1f um, centroid %.1f um, edges at %.1f and %.1f um\n", um[WIDTH],
		       um[CENTROID], um[LEFT], um[RIGHT]);
	} else {
		printf("%.1f\n", um[cfg->field]);
	}
}

/* Return: the exit status. */
static int take_readings(const struct config *cfg, struct sensor *sensor,
			 const struct correction *correction)
{
	const char *last_problem = NULL;
	int status = EXIT_SUCCESS;
	s64 started = 0;
	struct line line;

	for (u64 n = 0; !cfg->count || n < (u64)cfg->count; n++) {
		const char *problem = NULL;
		double um[ALL] = { };

		/* Keep reading, so that each reading is of a fresh line. */
		do {
			if (!sensor_read(sensor, &line))
				return status;
		} while (llabs(line.timestamp_ns - started) < cfg->interval * NSEC_PER_SEC);
		started = line.timestamp_ns;

		/* Average the results, not the lines, which a moving shadow would smear. */
		for (int i = 0; i < cfg->average; i++) {
			if (i && !sensor_read(sensor, &line))
				return status;
			problem = measure_line(cfg, correction, &line, um) ?: problem;
		}
		for (int i = 0; i < ALL; i++)
			um[i] = problem ? NAN : um[i] / cfg->average;

		if (problem && problem != last_problem)
			warning("nothing to measure: %s", problem);
		if (problem && cfg->count)
			status = EXIT_FAILURE;
		last_problem = problem;

		print_reading(cfg, &line, um);
		if (!flush_stdout())
			break;
	}

	return status;
}

int cmd_measure(int argc, char **argv)
{
	static const struct usage usage = {
		.description =
		"Measure the widest shadow, in micrometres from the outer edge of pixel 2.\n"
		"A terminal gets every figure, a pipe only the width; nan means no shadow.",
	};
	struct config cfg = {
		.count = 1, .average = 1, .interval = -1, .magnification = 1,
		.field = isatty(STDOUT_FILENO) ? ALL : WIDTH,
	};
	const struct opt options[] = {
		{ "count", 'n', "N", "readings to take (default 1)", .integer = &cfg.count,
		  .max = INT_MAX },
		{ "follow", 'f', NULL, "go on until Ctrl-C, five readings a second",
		  .flag = &cfg.follow },
		{ "interval", 'i', "TIME", "least time between readings", .seconds = &cfg.interval,
		  .max = 86400 },
		{ "average", 0, "N", "lines a reading (default 1)", .integer = &cfg.average,
		  .min = 1, .max = 1000000 },
		{ "bright", 0, NULL, "measure a slit or spot of light instead",
		  .flag = &cfg.bright },
		{ "magnification", 0, "X", "of the optics; results are divided by it",
		  .real = &cfg.magnification, .min = 0.000001, .max = 1e6 },
		{ "print", 0, "FIELD", "what to print", .choice = &cfg.field, .choices = fields },
		{ "json", 0, NULL, "print a JSON object a reading", .flag = &cfg.json },
		{ .group = correction_options },
		{ .group = setting_options },
		{ .group = connection_options },
		{ }
	};
	struct correction correction;
	struct sensor *sensor;
	int status;

	parse_options(argc, argv, &usage, options);
	if (cfg.follow)
		cfg.count = 0;
	if (cfg.interval < 0)
		cfg.interval = cfg.follow ? 0.2 : 0;

	sensor = sensor_open();
	correction_load(&correction, &sensor->settings);

	sensor_start(sensor);
	status = take_readings(&cfg, sensor, &correction);
	sensor_stop(sensor);
	if (cfg.count)
		die_if_interrupted();
	if (sensor->lost && !cfg.interval)
		warning("%llu exposures were lost", sensor->lost);

	return status;
}
