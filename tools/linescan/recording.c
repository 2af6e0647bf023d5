// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli.h>
#include <lib/filekind.h>

#include "recording.h"

#define ACTIVE_PIXELS	(MLX75306_LAST_PIXEL - MLX75306_FIRST_PIXEL + 1)
/* A flat can raise a level 16 times, and a dark file can take it as far below 0. */
#define MAX_CORRECTED	4096

void recording_write_notes(struct outfile *out, const struct mlx75306_settings *set)
{
	npy_begin_notes(out, "linescan");
	fprintf(out->stream, "first_pixel %u\nintegration_us %.1f\nend\n", set->first,
		set->integration_ns / 1e3);
}

static int width_of(const struct npy_array *npy)
{
	return npy->shape[npy->dimensions - 1];
}

static void read_notes(struct recording *r, struct text_reader *notes)
{
	double first;

	npy_take_note(notes, "first_pixel", &first, 1);
	if (first < MLX75306_FIRST_PIXEL || first + width_of(&r->npy) - 1 > MLX75306_LAST_PIXEL)
		npy_die_of_notes(notes, "first_pixel");
	r->npy_first = first;

	npy_take_note(notes, "integration_us", &r->npy_integration_us, 1);
	npy_take_note(notes, "end", NULL, 0);
	text_close(notes);
}

static void open_npy(struct recording *r)
{
	struct text_reader notes;
	bool has_notes = npy_load(r->name, "linescan", &r->npy, &notes);
	int width, npy_last;

	if (r->npy.dimensions < 1 || r->npy.dimensions > 2 || width_of(&r->npy) > ACTIVE_PIXELS)
		die("%s has the wrong shape: it must be lines by pixels, of which there are at most %d",
		    r->name, ACTIVE_PIXELS);
	width = width_of(&r->npy);

	if (has_notes)
		read_notes(r, &notes);
	else if (width == ACTIVE_PIXELS)
		r->npy_first = MLX75306_FIRST_PIXEL;
	else if (r->first && width == r->last - r->first + 1)
		r->npy_first = r->first;
	else
		die("%s does not tell which %d pixels it has; give the --window of its capture",
		    r->name, width);
	npy_last = r->npy_first + width - 1;

	if (!r->first) {
		r->first = r->npy_first;
		r->last = npy_last;
	}
	if (r->first < r->npy_first || r->last > npy_last)
		die("%s has the pixels %d-%d: record it with a window of at least %d-%d", r->name,
		    r->npy_first, npy_last, r->first, r->last);
}

static void find_pixel_columns(struct recording *r)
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
		die("%s has no column from pixel2 to pixel143", r->name);
	if (!r->first) {
		r->first = lowest;
		r->last = highest;
	}

	for (int i = r->first; i <= r->last; i++)
		if (r->pixel_column[i] < 0)
			die("%s has no column pixel%d: record it with a window of at least %d-%d",
			    r->name, i, r->first, r->last);
}

static void open_csv(struct recording *r)
{
	bool has_header = csv_open(&r->csv, r->name, CSV_VERSION_COLUMN);

	r->name = r->csv.text.name;
	if (!has_header)
		die("%s has no column %s: record it with 'linescan capture -o FILE.csv'", r->name,
		    CSV_VERSION_COLUMN);

	r->version_column = csv_column(&r->csv, CSV_VERSION_COLUMN);
	r->count_column = csv_column(&r->csv, "count");
	r->timestamp_column = csv_column(&r->csv, "timestamp_ns");
	r->integration_column = csv_column(&r->csv, "integration_us");
	find_pixel_columns(r);
}

void recording_open(struct recording *r, const char *name, int first, int last)
{
	*r = (struct recording) { .name = name, .first = first, .last = last };

	refuse_other_kinds(name, BIT(FILE_LINE_CSV) | BIT(FILE_NPY),
			   "this takes lines from 'linescan capture', as .csv or .npy");
	if (is_npy(name))
		open_npy(r);
	else
		open_csv(r);
}

static double lowest_level(const struct recording *r)
{
	return r->must_be_raw ? 0 : -MAX_CORRECTED;
}

static double highest_level(const struct recording *r)
{
	return r->must_be_raw ? 255 : MAX_CORRECTED;
}

static bool next_from_npy(struct recording *r, struct scan *scan)
{
	size_t lines = r->npy.dimensions == 2 ? r->npy.shape[0] : 1;
	const float *row = r->npy.values + r->lines * width_of(&r->npy);

	if (r->lines == lines)
		return false;

	for (int i = r->first; i <= r->last; i++) {
		scan->level[i] = row[i - r->npy_first];
		if (scan->level[i] < lowest_level(r) || scan->level[i] > highest_level(r))
			die("%s: row %llu: pixel %d is %g, and not from %g to %g", r->name,
			    r->lines, i, scan->level[i], lowest_level(r), highest_level(r));
	}
	scan->integration_us = r->npy_integration_us;

	return true;
}

/* The levels do not need these columns, so one that a spreadsheet has spoilt is no error. */
static double optional_number(struct recording *r, int column, double highest, double otherwise)
{
	double value;

	if (column < 0 || !csv_try_number(&r->csv, column, 0, highest, &value))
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

static bool next_from_csv(struct recording *r, struct scan *scan)
{
	if (!csv_next_row(&r->csv))
		return false;

	if (csv_number(&r->csv, r->version_column, 1, 1e6) != CSV_VERSION)
		die("%s is in a newer format; update linescan", r->name);

	for (int i = r->first; i <= r->last; i++)
		scan->level[i] = csv_number(&r->csv, r->pixel_column[i], lowest_level(r),
					    highest_level(r));

	scan->count = optional_number(r, r->count_column, UINT32_MAX, scan->count);
	scan->timestamp_ns = read_timestamp(r);
	scan->integration_us = optional_number(r, r->integration_column, 1e6, 0);

	return true;
}

bool recording_next(struct recording *r, struct scan *scan)
{
	bool more;

	*scan = (struct scan) { .count = r->lines };
	more = r->npy.values ? next_from_npy(r, scan) : next_from_csv(r, scan);
	if (!more && !r->lines)
		die("%s has a header but no lines", r->name);

	r->lines += more;

	return more;
}

void recording_close(struct recording *r)
{
	if (r->npy.values)
		free(r->npy.values);
	else
		csv_close(&r->csv);
}
