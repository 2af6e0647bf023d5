/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Lines from a file that "linescan capture" wrote: CSV or .npy.
 */
#ifndef LINESCAN_RECORDING_H
#define LINESCAN_RECORDING_H

#include <lib/csv.h>
#include <lib/npy.h>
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
};

struct recording {
	const char *name;
	/* The pixels that are read */
	int first, last;
	/* Set by the caller, to refuse levels outside 0 to 255 */
	bool must_be_raw;
	u64 lines;

	struct npy_array npy;
	int npy_first;
	double npy_integration_us;

	struct csv_reader csv;
	int pixel_column[MLX75306_NUM_PIXELS + 1];
	int version_column, count_column, timestamp_column, integration_column;
};

/* To read the pixels @first to @last; if those are 0, all that the file has. */
void recording_open(struct recording *r, const char *name, int first, int last);
/* Return: false after the last line. It is fatal if there is none. */
bool recording_next(struct recording *r, struct scan *scan);
void recording_close(struct recording *r);

/* Append the notes to a .npy, after its last line. */
void recording_write_notes(struct outfile *out, const struct mlx75306_settings *set);

#endif
