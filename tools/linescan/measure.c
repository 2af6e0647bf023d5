// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/cli/caveat.h>
#include <lib/cli/json.h>
#include <lib/cli/options.h>
#include <lib/opto/line/gauge.h>

#include "commands.h"
#include "lines.h"

/* The figures, by their number in a reading; and then the choice of all */
static const char * const fields[] = { "width", "centroid", "left", "right", "all", NULL };

#define ALL	GAUGE_FIGURES

struct gauge {
	struct line_config config;
	int count, average, field;
	double interval;
	bool follow, json;

	struct line_source *source;
	u64 readings;
	/* Why the last reading had no figures; NULL if it had them */
	const char *last_problem;
	bool any_problem;
};

/* Standard error is told whenever a gauge loses its object anew. */
static void note_problem(struct gauge *g, const char *problem)
{
	char text[200];

	if (problem) {
		snprintf(text, sizeof(text), "nothing to measure: %s", problem);
		if (problem != g->last_problem)
			warning("%s", text);
		caveat_repeat(text);
		g->any_problem = true;
	}

	g->last_problem = problem;
}

static bool next_line(struct gauge *g)
{
	struct line_source *s = g->source;

	if (!more_or_die(line_source_next(s)))
		return false;
	if (s->sensor)
		return true;

	if (g->interval && !s->scan.timestamp_ns)
		die("%s has no exact times, which --interval needs", s->recording.name);

	/* What the files and the first line have shown holds for every reading. */
	if (s->recording.lines == 1)
		caveats_keep();

	return true;
}

static void print_json(const struct line_source *source, const double *um)
{
	const struct scan *scan = &source->scan;
	json_t *o = json_object();
	char key[32];

	json_object_set_new(o, "count", json_integer(scan->count));
	json_object_set_new(o, "timestamp_ns",
			    scan->timestamp_ns ? json_integer(scan->timestamp_ns) : json_null());
	json_object_set_new(o, "lost", json_integer(source->lost));

	for (int i = 0; i < GAUGE_FIGURES; i++) {
		snprintf(key, sizeof(key), "%s_um", fields[i]);
		json_object_set_new(o, key, json_rounded(um[i], 2));
	}

	json_print(o);
}

static void print_reading(const struct gauge *g, const double *um)
{
	if (g->json)
		print_json(g->source, um);
	else if (g->field == ALL)
		printf("width %.1f um, centroid %.1f um, edges at %.1f and %.1f um\n",
		       um[GAUGE_WIDTH], um[GAUGE_CENTROID], um[GAUGE_LEFT], um[GAUGE_RIGHT]);
	else
		printf("%.1f\n", um[g->field]);
}

/* Add the figures of the line last read to @um. Return: NULL, or why it has none. */
static const char *add_line(const struct gauge *g, double *um)
{
	struct gauge_reading reading = gauge_measure(g->source, &g->config);

	for (int i = 0; i < GAUGE_FIGURES; i++)
		um[i] += reading.um[i];

	return reading.problem;
}

/*
 * Average the results, not the lines, which a moving shadow would smear. The first line has been
 * read. Return: false if the lines run out.
 */
static bool take_reading(struct gauge *g, double *um)
{
	const char *problem = add_line(g, um);

	for (int i = 1; i < g->average; i++) {
		if (!next_line(g))
			return false;

		problem = add_line(g, um) ?: problem;
	}

	for (int i = 0; i < GAUGE_FIGURES; i++)
		um[i] /= g->average;
	note_problem(g, problem);

	return true;
}

static void take_readings(struct gauge *g)
{
	const struct scan *scan = &g->source->scan;
	s64 started = 0;

	while ((!g->count || g->readings < (u64)g->count) && next_line(g)) {
		double um[GAUGE_FIGURES] = { };

		/* Keep reading, so that each reading is of a fresh line. */
		if (llabs(scan->timestamp_ns - started) < g->interval * NSEC_PER_SEC)
			continue;

		started = scan->timestamp_ns;
		if (!take_reading(g, um))
			break;

		g->readings++;
		print_reading(g, um);
		if (!flush_stdout())
			break;
	}
}

/* A display takes a source that lingers after its reading for a live one, which has then failed. */
static void end_stdout(void)
{
	if (!freopen("/dev/null", "w", stdout))
		die("cannot open /dev/null: %m");
}

static int measure_sensor(struct gauge *g)
{
	struct sensor *sensor;

	if (g->count < 0)
		g->count = 1;

	g->source = open_lines(&g->config, NULL);
	sensor = g->source->sensor;
	or_die(line_source_start(g->source, false));
	caveats_keep();

	take_readings(g);
	end_stdout();
	or_die(sensor_stop(sensor));

	if (g->readings < (u64)g->count)
		die_if_interrupted();

	/* A gauge that runs until Ctrl-C is expected to see no object at times. */
	return g->any_problem && g->count ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int measure_file(struct gauge *g, const char *name)
{
	const struct recording *r;

	if (any_setting_given(line_connection_settings, NULL) ||
	    any_setting_given(line_sensor_settings, "window"))
		die_usage("a stored capture takes none of the sensor's options but --window");

	if (g->count < 0)
		g->count = 0;

	g->source = open_lines(&g->config, name);
	r = &g->source->recording;
	take_readings(g);
	die_if_interrupted();

	if (!g->readings)
		die("%s has %llu lines, too few for one reading", r->name, r->lines);
	if (g->readings < (u64)g->count && flush_stdout())
		warning("%s has lines for only %llu readings", r->name, g->readings);

	return g->any_problem ? EXIT_FAILURE : EXIT_SUCCESS;
}

int cmd_measure(int argc, char **argv)
{
	static const struct usage usage = {
		"[FILE]", 0, 1,
		"Measure the widest shadow, in micrometres from the outer edge of pixel 2: from the\n"
		"sensor, or in the .csv or .npy capture FILE (- for standard input).\n"
		"A terminal gets every figure, a pipe only the width. The result is nan where there\n"
		"is no shadow, or none that can be measured rightly.",
	};
	struct gauge g = {
		.config = line_defaults,
		.count = -1,
		.average = 1,
		.interval = -1,
		.field = isatty(STDOUT_FILENO) ? ALL : GAUGE_WIDTH,
	};
	const struct opt options[] = {
		{ "count", 'n', "N", "readings to take (default 1, or all of FILE)",
		  .integer = &g.count, .max = INT_MAX },
		{ "follow", 'f', NULL, "go on until Ctrl-C, five readings a second",
		  .flag = &g.follow },
		{ "interval", 'i', "TIME", "least time between readings", .seconds = &g.interval,
		  .max = 86400 },
		{ "average", 0, "N", "lines a reading (default 1)", .integer = &g.average,
		  .min = 1, .max = 1000000 },
		{ .settings = line_gauge_settings, .config = &g.config },
		{ "print", 0, "FIELD", "what to print", .choice = &g.field, .choices = fields },
		{ "json", 0, NULL, "print a JSON object a reading", .flag = &g.json },
		{ .settings = line_correction_settings, .config = &g.config },
		{ .settings = line_sensor_settings, .config = &g.config },
		{ .settings = line_connection_settings, .config = &g.config },
		{ }
	};
	bool from_file = parse_options(argc, argv, &usage, options);

	if (g.follow && g.count < 0)
		g.count = 0;
	if (g.interval < 0)
		g.interval = g.follow ? 0.2 : 0;

	return from_file ? measure_file(&g, argv[0]) : measure_sensor(&g);
}
