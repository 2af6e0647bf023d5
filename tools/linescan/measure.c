// SPDX-License-Identifier: GPL-2.0-only

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/cli/caveat.h>
#include <lib/cli/json.h>

#include "commands.h"
#include "lines.h"

/* The figures, by their number in a reading; and then the choice of all */
static const char * const fields[] = { "width", "centroid", "left", "right", "all", NULL };

enum { WIDTH, CENTROID, LEFT, RIGHT, FIGURES, ALL = FIGURES };

#define PROBLEM_SIZE	200

struct gauge {
	int count, average, field;
	double interval;
	bool follow, json, from_file;

	/* Of the line last read */
	struct opto_stamp stamp;
	u64 readings;
	/* Why the present and the last reading have no figures; empty if they have them */
	char problem[PROBLEM_SIZE], last_problem[PROBLEM_SIZE];
	bool any_problem;
};

/* Standard error is told whenever a gauge loses its object anew. */
static void note_problem(struct gauge *g)
{
	if (*g->problem) {
		if (strcmp(g->problem, g->last_problem))
			warning("%s", g->problem);
		caveat_repeat(g->problem);
		g->any_problem = true;
	}

	strcpy(g->last_problem, g->problem);
	*g->problem = '\0';
}

static bool next_line(struct gauge *g)
{
	if (!device_next())
		return false;

	g->stamp = *opto_line(device())->stamp;
	if (!g->from_file)
		return true;

	if (g->interval && !g->stamp.timestamp_ns)
		die("%s has no exact times, which --interval needs", device_input());

	/* What the files and the first line have shown holds for every reading. */
	if (opto_tally(device())->results == 1)
		caveats_keep();

	return true;
}

static void print_json(const struct opto_stamp *stamp, const double *um)
{
	json_t *o = json_object();
	char key[32];

	json_object_set_new(o, "count", json_integer(stamp->sequence));
	json_object_set_new(o, "timestamp_ns",
			    stamp->timestamp_ns ? json_integer(stamp->timestamp_ns) : json_null());
	json_object_set_new(o, "lost", json_integer(stamp->lost));

	for (int i = 0; i < FIGURES; i++) {
		snprintf(key, sizeof(key), "%s_um", fields[i]);
		json_object_set_new(o, key, json_rounded(um[i], 2));
	}

	json_print(o);
}

static void print_reading(const struct gauge *g, const double *um)
{
	if (g->json)
		print_json(&g->stamp, um);
	else if (g->field == ALL)
		printf("width %.1f um, centroid %.1f um, edges at %.1f and %.1f um\n",
		       um[WIDTH], um[CENTROID], um[LEFT], um[RIGHT]);
	else
		printf("%.1f\n", um[g->field]);
}

/* Add the figures of the line last read to @um. */
static void add_line(struct gauge *g, double *um)
{
	const struct opto_shadow *shadow = opto_shadow(device());

	um[WIDTH] += shadow->width_um;
	um[CENTROID] += shadow->centroid_um;
	um[LEFT] += shadow->left_um;
	um[RIGHT] += shadow->right_um;

	if (shadow->remark)
		snprintf(g->problem, sizeof(g->problem), "nothing to measure: %s", shadow->remark);
}

/*
 * Average the results, not the lines, which a moving shadow would smear. The first line has been
 * read. Return: false if the lines run out.
 */
static bool take_reading(struct gauge *g, double *um)
{
	add_line(g, um);

	for (int i = 1; i < g->average; i++) {
		if (!next_line(g))
			return false;

		add_line(g, um);
	}

	for (int i = 0; i < FIGURES; i++)
		um[i] /= g->average;
	note_problem(g);

	return true;
}

static void take_readings(struct gauge *g)
{
	s64 started = 0;

	while ((!g->count || g->readings < (u64)g->count) && next_line(g)) {
		double um[FIGURES] = { };

		/* Keep reading, so that each reading is of a fresh line. */
		if (llabs(g->stamp.timestamp_ns - started) < g->interval * NSEC_PER_SEC)
			continue;

		started = g->stamp.timestamp_ns;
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
	if (g->count < 0)
		g->count = 1;

	start_lines();
	caveats_keep();

	take_readings(g);
	end_stdout();
	device_stop();

	if (g->readings < (u64)g->count)
		die_if_interrupted();

	/* A gauge that runs until Ctrl-C is expected to see no object at times. */
	return g->any_problem && g->count ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int measure_file(struct gauge *g, const char *name)
{
	if (g->count < 0)
		g->count = 0;

	device_start(name);
	take_readings(g);
	die_if_interrupted();

	if (!g->readings)
		die("%s has %" PRIu64 " lines, too few for one reading", device_input(),
		    opto_tally(device())->results);
	if (g->readings < (u64)g->count && flush_stdout())
		warning("%s has lines for only %llu readings", device_input(), g->readings);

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
		.count = -1,
		.average = 1,
		.interval = -1,
		.field = isatty(STDOUT_FILENO) ? ALL : WIDTH,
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
		{ .device_group = "gauge" },
		{ "print", 0, "FIELD", "what to print", .choice = &g.field, .choices = fields },
		{ "json", 0, NULL, "print a JSON object a reading", .flag = &g.json },
		{ .device_group = "correction" },
		{ .device_group = "device" },
		{ .device_group = "connection" },
		{ }
	};

	device_new(OPTO_LINE_SENSOR);
	g.from_file = parse_options(argc, argv, &usage, options);
	if (g.follow && g.count < 0)
		g.count = 0;
	if (g.interval < 0)
		g.interval = g.follow ? 0.2 : 0;

	return g.from_file ? measure_file(&g, argv[0]) : measure_sensor(&g);
}
