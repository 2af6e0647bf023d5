// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * Lines from a CSV file.
 */

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "recording.h"

static int find_pixel_columns(struct recording *r)
{
	int lowest = 0, highest = 0;
	char heading[32];

	for (int i = MLX75306_FIRST_PIXEL; i <= MLX75306_LAST_PIXEL; i++) {
		snprintf(heading, sizeof(heading), "pixel%d", i);
		r->pixel_column[i] = csv_column(&r->csv, heading);
		if (r->pixel_column[i] < 0)
			continue;

		lowest = lowest ?: i;
		highest = i;
	}

	if (!r->window_given && !lowest)
		return ctx_bad_input(r->ctx, "%s has no column from pixel2 to pixel143", r->name);

	if (!r->window_given) {
		r->first = lowest;
		r->last = highest;
	}

	for (int i = r->first; i <= r->last; i++)
		if (r->pixel_column[i] < 0)
			return ctx_bad_input(r->ctx,
					     "%s has no column pixel%d: record it with a window of at least %d-%d",
					     r->name, i, r->first, r->last);

	return 0;
}

static int find_columns(struct recording *r)
{
	r->version_column = csv_column(&r->csv, CSV_VERSION_COLUMN);
	r->count_column = csv_column(&r->csv, "count");
	r->timestamp_column = csv_column(&r->csv, "timestamp_ns");
	r->integration_column = csv_column(&r->csv, "integration_us");
	r->celsius_column = csv_column(&r->csv, "temperature_c");

	return find_pixel_columns(r);
}

/* r->csv.text is open. */
int recording_begin_csv(struct recording *r)
{
	int ret;

	ret = csv_find_header(&r->csv, CSV_VERSION_COLUMN);
	if (ret < 0)
		return ret;
	if (!ret)
		return ctx_bad_input(r->ctx,
				     "%s has no column %s: record it with 'linescan capture -o FILE.csv'",
				     r->name, CSV_VERSION_COLUMN);

	return find_columns(r);
}

static void leave_out_cut_line(const struct recording *r)
{
	ctx_loss(r->ctx, "%s: line %lu is cut short, and is left out", r->name, r->csv.text.number);
}

/* The first test is the quick one: no row of numbers has an underscore. */
static bool is_header(const char *line)
{
	return strchr(line, '_') && *line != '#' && strcasestr(line, CSV_VERSION_COLUMN);
}

/* Another capture has been joined on, perhaps to a line that was cut short. */
static int take_further_header(struct recording *r, char *line)
{
	char *start = strstr(line, CSV_HEADER_START);
	int ret;

	if (start && isdigit((u8)*line)) {
		leave_out_cut_line(r);
		line = start;
	}

	ret = csv_take_header(&r->csv, line, CSV_VERSION_COLUMN);
	if (ret < 0)
		return ret;
	if (!ret)
		return ctx_bad_input(r->ctx, "%s: line %lu is neither a row nor a header", r->name,
				     r->csv.text.number);

	recording_starts_anew(r);

	return find_columns(r);
}

/* Return: 1, or 0 after the last whole row, or an error. */
static int next_row(struct recording *r)
{
	struct csv_reader *csv = &r->csv;
	char *line;
	int ret;

	do {
		ret = text_read_line(&csv->text, &line);
		if (ret <= 0)
			return ret;

		ret = is_header(line) ? take_further_header(r, line) : csv_take_row(csv, line);
		if (ret < 0)
			return ret;
	} while (!ret);

	if (csv->count < csv->required && feof(csv->text.stream)) {
		leave_out_cut_line(r);
		return 0;
	}

	return csv_check_width(csv) ?: 1;
}

/* The levels do not need these columns, so one that a spreadsheet has spoilt is no error. */
static double optional_number(struct recording *r, int column, double lowest, double highest,
			      double otherwise)
{
	double value;

	if (column < 0 || !csv_try_number(&r->csv, column, lowest, highest, &value))
		return otherwise;

	return value;
}

static s64 read_timestamp(struct recording *r)
{
	char *end;
	s64 ns;

	if (r->timestamp_column < 0)
		return 0;

	/* A spreadsheet's 1.8E+18 has lost the digits that tell two lines apart. */
	ns = strtoll(r->csv.field[r->timestamp_column], &end, 10);

	return *end || ns < 0 ? 0 : ns;
}

int recording_next_from_csv(struct recording *r, struct scan *scan)
{
	double value;
	int ret;

	ret = next_row(r);
	if (ret <= 0)
		return ret;

	ret = csv_number(&r->csv, r->version_column, 1, 1e6, &value);
	if (ret)
		return ret;
	if (value != CSV_VERSION)
		return ctx_bad_input(r->ctx, "%s is in a newer format; update linescan", r->name);

	for (int i = r->first; i <= r->last; i++) {
		ret = csv_number(&r->csv, r->pixel_column[i], lowest_level(r), highest_level(r),
				 &value);
		if (ret)
			return ret;

		scan->level[i] = value;
	}

	scan->count = optional_number(r, r->count_column, 0, MAX_LINE_COUNT, scan->count);
	scan->timestamp_ns = read_timestamp(r);
	scan->integration_us = optional_number(r, r->integration_column, 0, 1e6, 0);
	scan->celsius = optional_number(r, r->celsius_column, -273, 999, NAN);

	return 1;
}
