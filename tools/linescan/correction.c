// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli.h>
#include <lib/csv.h>

#include "correction.h"

/* Below this a flat is mostly noise. */
#define MIN_FLAT_LEVEL	16
#define SATURATED	254.5

static const char *dark_file, *flat_file;

const struct opt correction_options[] = {
	{ "dark", 0, "FILE.csv", "subtract this capture of the covered sensor",
	  .string = &dark_file },
	{ "flat", 0, "FILE.csv", "even out the pixels by this capture of the bare light",
	  .string = &flat_file },
	{ }
};

static void read_mean(const char *name, int first, int last, float *mean)
{
	int column[MLX75306_NUM_PIXELS + 1], version_column;
	double sum[MLX75306_NUM_PIXELS + 1] = { };
	struct csv_reader csv;
	unsigned long rows;
	char heading[32];

	if (!csv_open(&csv, name, CSV_VERSION_COLUMN))
		die("%s has no column %s: record it with 'linescan capture -o FILE.csv'", name,
		    CSV_VERSION_COLUMN);

	version_column = csv_column(&csv, CSV_VERSION_COLUMN);
	for (int i = first; i <= last; i++) {
		snprintf(heading, sizeof(heading), "pixel%d", i);
		column[i] = csv_column(&csv, heading);
		if (column[i] < 0)
			die("%s has no column %s: record it with a window of at least %d-%d", name,
			    heading, first, last);
	}

	for (rows = 0; csv_next_row(&csv); rows++) {
		if (csv_number(&csv, version_column, 1, 1e6) != CSV_VERSION)
			die("%s is in a newer format; update linescan", name);
		for (int i = first; i <= last; i++)
			sum[i] += csv_number(&csv, column[i], 0, 255);
	}
	if (!rows)
		die("%s has a header but no lines", name);

	for (int i = first; i <= last; i++)
		mean[i] = sum[i] / rows;
	csv_close(&csv);
}

static void derive_gains(struct correction *c, const char *name)
{
	float flat[MLX75306_NUM_PIXELS + 1];
	double mean = 0;

	read_mean(name, c->first, c->last, flat);

	for (int i = c->first; i <= c->last; i++) {
		if (flat[i] > SATURATED)
			die("%s: pixel %d is saturated; record the flat with a shorter integration",
			    name, i);
		flat[i] -= c->dark[i];
		if (flat[i] < MIN_FLAT_LEVEL)
			die("%s: pixel %d has almost no light; record the flat lit, with nothing in view",
			    name, i);
		mean += flat[i] / (c->last - c->first + 1);
	}

	for (int i = c->first; i <= c->last; i++)
		c->gain[i] = mean / flat[i];
}

void correction_from_files(struct correction *c, const char *dark, const char *flat,
			   int first, int last)
{
	*c = (struct correction) { .active = dark || flat, .first = first, .last = last };
	for (int i = first; i <= last; i++)
		c->gain[i] = 1;

	if (dark)
		read_mean(dark, first, last, c->dark);
	if (flat)
		derive_gains(c, flat);
}

void correction_load(struct correction *c, const struct mlx75306_settings *set)
{
	if ((dark_file || flat_file) && set->bits < 4)
		die_usage("--dark and --flat need 8 or 4 bits");

	correction_from_files(c, dark_file, flat_file, set->first, set->last);
}

void correction_apply(const struct correction *c, const struct line *line, float *values)
{
	for (int i = c->first; i <= c->last; i++)
		values[i] = (line->pixel[i] - c->dark[i]) * c->gain[i];
}
