/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Lines from a file that "linescan capture" wrote: CSV or .npy.
 */
#ifndef LIBOPTO_LINE_RECORDING_H
#define LIBOPTO_LINE_RECORDING_H

#include <lib/opto/csv.h>
#include <lib/opto/npy.h>
#include <opto/mlx75306.h>

/* A CSV file's last column has this name, and the format's version in each row. */
#define CSV_VERSION_COLUMN	"linescan_format"
#define CSV_VERSION		1

/* A line's levels, raw or corrected */
struct scan {
	/* The levels, by pixel number */
	float level[MLX75306_NUM_PIXELS + 1];
	u32 count;
	/* The line's time and integration; each is 0 if the file does not tell. */
	s64 timestamp_ns;
	double integration_us;
	/* The chip's temperature; NaN if the file does not tell */
	double celsius;
};

struct recording {
	struct context *ctx;
	const char *name;
	/* The pixels that are read */
	int first, last;
	/* Set by the caller, to refuse levels outside 0 to 255 */
	bool must_be_raw;
	u64 lines;

	bool is_npy;
	struct npy_file npy;
	int npy_first;
	double npy_integration_us;

	struct csv_reader csv;
	int pixel_column[MLX75306_NUM_PIXELS + 1];
	int version_column, count_column, timestamp_column, integration_column, celsius_column;
};

/*
 * To read the pixels @first to @last; if those are 0, all that the file has. The caller closes
 * @r whatever comes of it.
 */
int recording_open(struct context *ctx, struct recording *r, const char *name, int first, int last);

/* Return: 1, or 0 after the last line, or an error, as for a file that has no line. */
int recording_next(struct recording *r, struct scan *scan);

void recording_close(struct recording *r);

#endif
