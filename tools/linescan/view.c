// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <lib/cli/options.h>
#include <lib/opto/base/units.h>

#include "commands.h"
#include "lines.h"

#define REDRAW_NS	(50 * NSEC_PER_MSEC)
#define AXIS_WIDTH	4
/* The pixel numbers, the status line and the cursor's line */
#define TEXT_ROWS	3
#define MAX_ROWS	16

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
static int draw(const struct line_source *source, const char *eol)
{
	int first = source->correction.first, count = line_source_pixels(source), rows, group;
	const struct scan *scan = &source->scan;
	float lo = INFINITY, hi = -INFINITY;
	char text[UNITS_TEXT_SIZE];
	struct winsize size;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) || size.ws_col < 2 * AXIS_WIDTH)
		size = (struct winsize) { .ws_col = 80, .ws_row = 8 + TEXT_ROWS };
	rows = clamp(size.ws_row - TEXT_ROWS, 1, MAX_ROWS);
	group = DIV_ROUND_UP(count, size.ws_col - AXIS_WIDTH - 1);

	for (int i = first; i < first + count; i++) {
		lo = min(lo, scan->level[i]);
		hi = max(hi, scan->level[i]);
	}

	draw_bars(scan->level + first, count, group, rows, eol);
	printf("%*s%-4d%*d%s", AXIS_WIDTH, "", first, max(DIV_ROUND_UP(count, group) - 4, 0),
	       source->correction.last, eol);
	printf("line %llu  %s  min %.0f  max %.0f  %.0f C  lost %llu%s", scan->count,
	       format_quantity(&quantity_time, scan->integration_us / 1e6, text), lo, hi,
	       scan->celsius, source->lost, eol);

	return rows + 2;
}

int cmd_view(int argc, char **argv)
{
	static const struct usage usage = {
		.description = "Draw the line live until Ctrl-C; into a pipe, draw it once.",
	};
	bool live = isatty(STDOUT_FILENO);
	int count = !live, rows = 0;
	struct line_config config = line_defaults;
	const struct opt options[] = {
		{ "count", 'n', "N", "stop after N pictures", .integer = &count, .max = INT_MAX },
		{ .settings = line_correction_settings, .config = &config },
		{ .settings = line_sensor_settings, .config = &config },
		{ .settings = line_connection_settings, .config = &config },
		{ }
	};
	struct line_source *source;
	s64 drawn = 0;

	parse_options(argc, argv, &usage, options);
	source = open_lines(&config, NULL);

	or_die(line_source_start(source, false));
	while (more_or_die(line_source_next(source))) {
		if (llabs(source->scan.timestamp_ns - drawn) < REDRAW_NS)
			continue;
		drawn = source->scan.timestamp_ns;

		if (live && rows)
			printf("\r\033[%dA", rows);
		rows = draw(source, live ? "\033[K\n" : "\n");
		if (!flush_stdout() || (count && !--count))
			break;
	}
	or_die(sensor_stop(source->sensor));

	return EXIT_SUCCESS;
}
