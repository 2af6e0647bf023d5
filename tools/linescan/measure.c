// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/caveat.h>
#include <lib/cli.h>
#include <lib/json.h>

#include "commands.h"
#include "correction.h"
#include "shadow.h"

enum { WIDTH, CENTROID, LEFT, RIGHT, ALL };

static const char * const fields[] = { "width", "centroid", "left", "right", "all", NULL };

#define SATURATED	"pixels are saturated, which shifts the edges: shorten the integration"

struct config {
	int count, average, field;
	double interval, magnification, min_width;
	bool bright, follow, json;
};

/* Lines come from the sensor or, if that is NULL, from the recording. */
struct gauge {
	const struct config *cfg;
	struct sensor *sensor;
	struct recording recording;
	struct correction correction;

	/* Why the last reading had no figures; NULL if it had them */
	const char *last_problem;
};

/* Standard error is told whenever a gauge loses its object anew. */
static void note_problem(struct gauge *g, const char *problem)
{
	char text[160];

	if (problem) {
		snprintf(text, sizeof(text), "nothing to measure: %s", problem);
		if (problem != g->last_problem)
			warning("%s", text);
		caveat_repeat(text);
	}

	g->last_problem = problem;
}

static bool is_raw(const struct scan *scan, int first, int last)
{
	for (int i = first; i <= last; i++)
		if (scan->level[i] != clamp(floorf(scan->level[i]), 0, 255))
			return false;

	return true;
}

static bool next_from_file(struct gauge *g, struct scan *scan)
{
	struct recording *r = &g->recording;

	if (interrupted() || !recording_next(r, scan))
		return false;

	if (g->cfg->interval && !scan->timestamp_ns)
		die("%s has no exact times, which --interval needs", r->name);
	if (g->correction.active && !is_raw(scan, r->first, r->last))
		caveat_once("the capture seems to be corrected already, so --dark and --flat count twice");

	if (r->lines == 1) {
		correction_check_integration(&g->correction, r->name, scan->integration_us);
		caveats_keep();
	}

	return true;
}

static bool next_scan(struct gauge *g, struct scan *scan)
{
	struct line line;

	if (!g->sensor)
		return next_from_file(g, scan);
	if (!sensor_read(g->sensor, &line))
		return false;

	scan_from_line(scan, &line, &g->sensor->settings);

	return true;
}

static void invert(float *values, int count)
{
	float peak = 0;

	for (int i = 0; i < count; i++)
		peak = max(peak, values[i]);
	for (int i = 0; i < count; i++)
		values[i] = peak - values[i];
}

/* Add the figures of @scan to @um. Return: NULL, or why it has none. */
static const char *measure_scan(struct gauge *g, struct scan *scan, double *um)
{
	int first = g->correction.first, count = g->correction.last - first + 1;
	double pitch = MLX75306_PITCH_UM / g->cfg->magnification;
	double min_pixels = SHADOW_USUAL_WIDTH;
	struct shadow shadow;
	const char *problem;

	if (correction_sees_saturation(&g->correction, scan))
		caveat_once(SATURATED);

	correction_apply(&g->correction, scan);
	if (g->cfg->bright)
		invert(scan->level + first, count);

	if (g->cfg->min_width >= 0)
		min_pixels = g->cfg->min_width * 1e6 / pitch;
	problem = find_shadow(scan->level + first, count, min_pixels, &shadow);
	if (problem)
		return problem;
	if (shadow.doubt)
		caveat_once(shadow.doubt);

	um[WIDTH] += (shadow.right - shadow.left) * pitch;
	um[CENTROID] += (shadow.centroid + first - MLX75306_FIRST_PIXEL) * pitch;
	um[LEFT] += (shadow.left + first - MLX75306_FIRST_PIXEL) * pitch;
	um[RIGHT] += (shadow.right + first - MLX75306_FIRST_PIXEL) * pitch;

	return NULL;
}

static void print_json(const struct scan *scan, const double *um)
{
	char key[32];

	printf("{\"count\": %u, \"timestamp_ns\": ", scan->count);
	if (scan->timestamp_ns)
		printf("%lld", scan->timestamp_ns);
	else
		printf("null");

	for (int i = 0; i < ALL; i++) {
		snprintf(key, sizeof(key), "%s_um", fields[i]);
		printf(", ");
		json_number(key, um[i], 2);
	}
	json_end();
}

static void print_reading(const struct config *cfg, const struct scan *scan, const double *um)
{
	if (cfg->json)
		print_json(scan, um);
	else if (cfg->field == ALL)
		printf("width %.1f um, centroid %.1f um, edges at %.1f and %.1f um\n", um[WIDTH],
		       um[CENTROID], um[LEFT], um[RIGHT]);
	else
		printf("%.1f\n", um[cfg->field]);
}

/*
 * Average the results, not the lines, which a moving shadow would smear. @scan is the first
 * line, and is left as the last. Return: false if the lines run out.
 */
static bool take_reading(struct gauge *g, struct scan *scan, double *um)
{
	const char *problem = NULL;

	for (int i = 0; i < g->cfg->average; i++) {
		if (i && !next_scan(g, scan))
			return false;
		problem = measure_scan(g, scan, um) ?: problem;
	}

	for (int i = 0; i < ALL; i++)
		um[i] = problem ? NAN : um[i] / g->cfg->average;
	note_problem(g, problem);

	return true;
}

/* Return: how many readings there were. @all_valid tells whether each had a shadow. */
static u64 take_readings(struct gauge *g, bool *all_valid)
{
	const struct config *cfg = g->cfg;
	u64 readings = 0;
	s64 started = 0;
	struct scan scan;

	*all_valid = true;

	while ((!cfg->count || readings < (u64)cfg->count) && next_scan(g, &scan)) {
		double um[ALL] = { };

		/* Keep reading, so that each reading is of a fresh line. */
		if (llabs(scan.timestamp_ns - started) < cfg->interval * NSEC_PER_SEC)
			continue;
		started = scan.timestamp_ns;

		if (!take_reading(g, &scan, um))
			break;
		if (g->last_problem)
			*all_valid = false;
		readings++;

		print_reading(cfg, &scan, um);
		if (!flush_stdout())
			break;
	}

	return readings;
}

static int measure_sensor(struct config *cfg)
{
	struct gauge g = { .cfg = cfg };
	bool all_valid;

	if (cfg->count < 0)
		cfg->count = 1;

	g.sensor = sensor_open();
	correction_load(&g.correction, &g.sensor->settings);
	caveats_keep();

	sensor_start(g.sensor);
	take_readings(&g, &all_valid);
	sensor_stop(g.sensor);

	if (cfg->count)
		die_if_interrupted();
	if (g.sensor->lost && !cfg->interval)
		warning("%llu exposures were lost", g.sensor->lost);

	/* A gauge that runs until Ctrl-C is expected to see no object at times. */
	return all_valid || !cfg->count ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int measure_file(struct config *cfg, const char *name)
{
	struct gauge g = { .cfg = cfg };
	struct recording *r = &g.recording;
	int first, last;
	bool all_valid;
	u64 readings;

	if (cfg->count < 0)
		cfg->count = 0;

	sensor_window_for_file(&first, &last);
	recording_open(r, name, first, last);
	correction_load_window(&g.correction, r->first, r->last);

	readings = take_readings(&g, &all_valid);
	recording_close(r);

	die_if_interrupted();
	if (!readings)
		die("%s has %llu lines, too few for one reading", r->name, r->lines);
	if (readings < (u64)cfg->count && flush_stdout())
		warning("%s has lines for only %llu readings", r->name, readings);

	return all_valid ? EXIT_SUCCESS : EXIT_FAILURE;
}

int cmd_measure(int argc, char **argv)
{
	static const struct usage usage = {
		"[FILE]", 0, 1,
		"Measure the widest shadow, in micrometres from the outer edge of pixel 2: from the\n"
		"sensor, or in the .csv or .npy capture FILE (- for CSV on standard input).\n"
		"A terminal gets every figure, a pipe only the width; nan means no shadow.",
	};
	struct config cfg = {
		.count = -1, .average = 1, .interval = -1, .magnification = 1, .min_width = -1,
		.field = isatty(STDOUT_FILENO) ? ALL : WIDTH,
	};
	const struct opt options[] = {
		{ "count", 'n', "N", "readings to take (default 1, or all of FILE)",
		  .integer = &cfg.count, .max = INT_MAX },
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
		{ "min-width", 0, "LENGTH", "anything narrower is dust (default: 2.5 pixels)",
		  .metres = &cfg.min_width, .max = 1e4 },
		{ "print", 0, "FIELD", "what to print", .choice = &cfg.field, .choices = fields },
		{ "json", 0, NULL, "print a JSON object a reading", .flag = &cfg.json },
		{ .group = correction_options },
		{ .group = setting_options },
		{ .group = connection_options },
		{ }
	};
	bool from_file = parse_options(argc, argv, &usage, options);

	if (cfg.follow)
		cfg.count = 0;
	if (cfg.interval < 0)
		cfg.interval = cfg.follow ? 0.2 : 0;

	return from_file ? measure_file(&cfg, argv[0]) : measure_sensor(&cfg);
}
