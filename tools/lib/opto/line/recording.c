// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>
#include <stdlib.h>

#include <lib/opto/filekind.h>

#include "recording.h"

#define ACTIVE_PIXELS	(MLX75306_LAST_PIXEL - MLX75306_FIRST_PIXEL + 1)
/* A flat can raise a level 16 times, and a dark file can take it as far below 0. */
#define MAX_CORRECTED	4096

static int npy_width(const struct recording *r)
{
	return r->npy.header.shape[r->npy.header.dimensions - 1];
}

static int read_notes(struct recording *r)
{
	double first;
	int ret;

	ret = npy_take_note(&r->npy, "first_pixel", &first, 1);
	if (ret)
		return ret;

	if (first < MLX75306_FIRST_PIXEL || first + npy_width(r) - 1 > MLX75306_LAST_PIXEL)
		return npy_bad_note(&r->npy, "first_pixel");
	r->npy_first = first;

	ret = npy_take_note(&r->npy, "integration_us", &r->npy_integration_us, 1);
	if (ret)
		return ret;

	return npy_take_note(&r->npy, "end", NULL, 0);
}

static int find_npy_first(struct recording *r)
{
	int width = npy_width(r);

	if (r->npy.has_notes)
		return read_notes(r);

	if (width == ACTIVE_PIXELS)
		r->npy_first = MLX75306_FIRST_PIXEL;
	else if (r->first && width == r->last - r->first + 1)
		r->npy_first = r->first;
	else
		return ctx_bad_input(r->ctx,
				     "%s does not tell which %d pixels it has; give the --window of its capture",
				     r->name, width);

	return 0;
}

static int open_npy(struct recording *r)
{
	const struct npy_header *header = &r->npy.header;
	int npy_last, ret;

	ret = npy_open(r->ctx, &r->npy, r->name, "linescan");
	if (ret)
		return ret;

	if (header->dimensions < 1 || header->dimensions > 2 || npy_width(r) > ACTIVE_PIXELS)
		return ctx_bad_input(r->ctx,
				     "%s has the wrong shape: it must be lines by pixels, of which there are at most %d",
				     r->name, ACTIVE_PIXELS);

	ret = find_npy_first(r);
	if (ret)
		return ret;

	npy_last = r->npy_first + npy_width(r) - 1;
	if (!r->first) {
		r->first = r->npy_first;
		r->last = npy_last;
	}

	if (r->first < r->npy_first || r->last > npy_last)
		return ctx_bad_input(r->ctx,
				     "%s has the pixels %d-%d: record it with a window of at least %d-%d",
				     r->name, r->npy_first, npy_last, r->first, r->last);

	return 0;
}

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

	if (!r->first && !lowest)
		return ctx_bad_input(r->ctx, "%s has no column from pixel2 to pixel143", r->name);

	if (!r->first) {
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

static int open_csv(struct recording *r)
{
	int ret;

	ret = csv_open(r->ctx, &r->csv, r->name, CSV_VERSION_COLUMN);
	if (ret < 0)
		return ret;

	r->name = r->csv.text.name;
	if (!ret)
		return ctx_bad_input(r->ctx,
				     "%s has no column %s: record it with 'linescan capture -o FILE.csv'",
				     r->name, CSV_VERSION_COLUMN);

	r->version_column = csv_column(&r->csv, CSV_VERSION_COLUMN);
	r->count_column = csv_column(&r->csv, "count");
	r->timestamp_column = csv_column(&r->csv, "timestamp_ns");
	r->integration_column = csv_column(&r->csv, "integration_us");
	r->celsius_column = csv_column(&r->csv, "temperature_c");

	return find_pixel_columns(r);
}

int recording_open(struct context *ctx, struct recording *r, const char *name, int first, int last)
{
	int ret;

	*r = (struct recording) { .ctx = ctx, .name = name, .first = first, .last = last };

	ret = refuse_other_kinds(ctx, name, BIT(FILE_LINE_CSV) | BIT(FILE_NPY),
				 "this takes lines from 'linescan capture', as .csv or .npy");
	if (ret)
		return ret;

	r->is_npy = is_npy(name);

	return r->is_npy ? open_npy(r) : open_csv(r);
}

static double lowest_level(const struct recording *r)
{
	return r->must_be_raw ? 0 : -MAX_CORRECTED;
}

static double highest_level(const struct recording *r)
{
	return r->must_be_raw ? 255 : MAX_CORRECTED;
}

static int next_from_npy(struct recording *r, struct scan *scan)
{
	u64 row_at = r->lines * npy_width(r);
	int ret;

	if (row_at == r->npy.header.count)
		return 0;

	ret = npy_read(&r->npy, row_at + r->first - r->npy_first, r->last - r->first + 1,
		       scan->level + r->first);
	if (ret)
		return ret;

	for (int i = r->first; i <= r->last; i++)
		if (scan->level[i] < lowest_level(r) || scan->level[i] > highest_level(r))
			return ctx_bad_input(r->ctx,
					     "%s: row %llu: pixel %d is %g, and not from %g to %g",
					     r->name, r->lines, i, scan->level[i], lowest_level(r),
					     highest_level(r));

	scan->integration_us = r->npy_integration_us;

	return 1;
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

static int next_from_csv(struct recording *r, struct scan *scan)
{
	double value;
	int ret;

	ret = csv_next_row(&r->csv);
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

	scan->count = optional_number(r, r->count_column, 0, UINT32_MAX, scan->count);
	scan->timestamp_ns = read_timestamp(r);
	scan->integration_us = optional_number(r, r->integration_column, 0, 1e6, 0);
	scan->celsius = optional_number(r, r->celsius_column, -273, 999, NAN);

	return 1;
}

int recording_next(struct recording *r, struct scan *scan)
{
	int ret;

	*scan = (struct scan) { .count = r->lines, .celsius = NAN };

	ret = r->is_npy ? next_from_npy(r, scan) : next_from_csv(r, scan);
	if (ret < 0)
		return ret;
	if (!ret && !r->lines)
		return ctx_bad_input(r->ctx, "%s has a header but no lines", r->name);

	r->lines += ret;

	return ret;
}

void recording_close(struct recording *r)
{
	npy_close(&r->npy);
	csv_close(&r->csv);
}
