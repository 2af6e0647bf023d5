// SPDX-License-Identifier: GPL-2.0-only

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <lib/opto/base/units.h>

#include "commands.h"
#include "lines.h"
#include "onlookers.h"

#define REDRAW_NS	(50 * NSEC_PER_MSEC)
#define AXIS_WIDTH	4
/* The pixel numbers, the status line and the cursor's line */
#define TEXT_ROWS	3
#define MAX_ROWS	16
/* How often a gauge that has no line is asked */
#define GAUGE_TRIES	100

static const char * const eighths[] = {
	" ", "\u2581", "\u2582", "\u2583", "\u2584", "\u2585", "\u2586", "\u2587", "\u2588",
};

static void draw_bars(const float *values, int count, int group, int rows, const char *eol)
{
	for (int row = rows - 1; row >= 0; row--) {
		printf("%-*s", AXIS_WIDTH, row == rows - 1 ? "255" : row ? "" : "  0");

		for (int i = 0; i < count; i += group) {
			int n = min(group, count - i), height;
			float sum = 0;

			for (int k = 0; k < n; k++)
				sum += values[i + k];
			height = lrintf(sum / n / 255 * rows * 8);
			fputs(eighths[clamp(height - row * 8, 0, 8)], stdout);
		}
		fputs(eol, stdout);
	}
}

/* Return: the number of terminal rows used. */
static int draw(const struct opto_line *line, const char *eol)
{
	int first = line->first_pixel, count = line->pixels, rows, group;
	const struct opto_stamp *stamp = line->stamp;
	float lo = INFINITY, hi = -INFINITY;
	char text[UNITS_TEXT_SIZE];
	struct winsize size;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) || size.ws_col < 2 * AXIS_WIDTH)
		size = (struct winsize) { .ws_col = 80, .ws_row = 8 + TEXT_ROWS };
	rows = clamp(size.ws_row - TEXT_ROWS, 1, MAX_ROWS);
	group = DIV_ROUND_UP(count, size.ws_col - AXIS_WIDTH - 1);

	for (int i = 0; i < count; i++) {
		lo = min(lo, line->levels[i]);
		hi = max(hi, line->levels[i]);
	}

	draw_bars(line->levels, count, group, rows, eol);
	printf("%*s%-4d%*d%s", AXIS_WIDTH, "", first, max(DIV_ROUND_UP(count, group) - 4, 0),
	       first + count - 1, eol);
	printf("line %" PRIu64 "  %s  min %.0f  max %.0f  %.0f C  lost %" PRIu64 "%s",
	       stamp->sequence, format_quantity(&quantity_time, stamp->integration_s, text), lo, hi,
	       stamp->temperature_c, stamp->lost, eol);

	return rows + 2;
}

static const struct opto_line *next_of_sensor(void)
{
	static s64 drawn;

	while (device_next()) {
		const struct opto_line *line = opto_line(device());

		if (llabs(line->stamp->timestamp_ns - drawn) >= REDRAW_NS) {
			drawn = line->stamp->timestamp_ns;
			return line;
		}
	}

	return NULL;
}

static const struct opto_line *next_of_gauge(void)
{
	const struct opto_line *line = NULL;

	for (int tries = 1; !line && !interrupted(); tries++) {
		sleep_until(monotonic_ns() + REDRAW_NS);
		if (!look_at_gauge(&line))
			die("the gauge has stopped");
		if (!line && tries == GAUGE_TRIES)
			die("the gauge has no line, since its sensor is away");
	}

	return line;
}

/* A running gauge has the sensor, so its line is shown with its own settings. */
static bool has_gauge(void)
{
	const struct opto_option *option;
	const struct opto_line *line;

	if (!look_at_gauge(&line))
		return false;

	for (int i = 0; (option = opto_option(device(), i)); i++)
		if (option_given(option->name) && strcmp(option->group, "connection") &&
		    strcmp(option->group, "library"))
			die("--%s cannot apply, since a gauge is using the sensor", option->name);

	return true;
}

int cmd_view(int argc, char **argv)
{
	static const struct usage usage = {
		.description = "Draw the line live until Ctrl-C; into a pipe, draw it once.\n"
			       "While linescan gauge has the sensor, this draws the gauge's line.",
	};
	bool live = isatty(STDOUT_FILENO);
	int count = !live, rows = 0;
	const struct opt options[] = {
		{ "count", 'n', "N", "stop after N pictures", .integer = &count, .max = INT_MAX },
		{ .device_group = "correction" },
		{ .device_group = "device" },
		{ .device_group = "connection" },
		{ }
	};
	const struct opto_line *line;
	bool of_gauge;

	device_new(OPTO_LINE_SENSOR);
	parse_options(argc, argv, &usage, options);
	of_gauge = has_gauge();
	if (!of_gauge)
		start_lines();

	while ((line = of_gauge ? next_of_gauge() : next_of_sensor())) {
		if (live && rows)
			printf("\r\033[%dA", rows);
		rows = draw(line, live ? "\033[K\n" : "\n");
		if (!flush_stdout() || (count && !--count))
			break;
	}
	device_stop();

	return EXIT_SUCCESS;
}
