/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Lines from a file that "linescan capture" wrote: CSV or .npy. A file that is cut short, or
 * that joins several captures, gives all its whole lines.
 */
#ifndef LIBOPTO_LINE_RECORDING_H
#define LIBOPTO_LINE_RECORDING_H

#include <lib/opto/formats/csv.h>
#include <lib/opto/formats/npy.h>
#include <opto/mlx75306.h>

/* A CSV file's last column has this name, and the format's version in each row. */
#define CSV_VERSION_COLUMN	"linescan_format"
#define CSV_VERSION		1
#define CSV_HEADER_START	"count,timestamp_ns,"

/* Counts are read as doubles, which are exact up to here. */
#define MAX_LINE_COUNT		0x1p53

/* The ADC's limits; fewer bits keep their place at the top of a byte. */
#define TOP_LEVEL		255
#define TOP_LEVEL_4_BITS	240

/* The data sheet allows a dark level of 30 at 125 C, and pixels that differ from it by 10. */
#define MAX_DARK_LEVEL		40

/* A flat can raise a level 16 times, and a dark file can take it as far below 0. */
#define MAX_CORRECTED_LEVEL	4096

/* A line's levels, raw or corrected */
struct scan {
	/* The levels, by pixel number */
	float level[MLX75306_NUM_PIXELS + 1];
	u64 count;
	/* The line's time and integration; each is 0 if the file does not tell. */
	s64 timestamp_ns;
	double integration_us;
	/* The chip's temperature; NaN if the file does not tell */
	double celsius;
};

/* Lines of a .npy that follow each other with no loss, and have the same integration */
struct line_run {
	/* Of the first */
	u64 row, count;
	double integration_us;
};

struct recording {
	struct context *ctx;
	const char *name;
	/* The pixels that are read. Unless they were given, each joined capture has its own. */
	int first, last;
	bool window_given;
	/* Set by the caller, to refuse levels outside 0 to 255 */
	bool must_be_raw;
	u64 lines;
	/* The line last read is the first of a capture. */
	bool is_first;

	bool is_npy;
	struct npy_file npy;
	int npy_first;
	/* The next row of the present array; the run that it is in, and the one after that */
	u64 row;
	struct line_run run, next_run;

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

/* Whether the pixels @first to @last all have a multiple of @step within the ADC's range */
bool scan_has_steps(const struct scan *scan, int first, int last, int step);

/* Whether @scan, which is from @r, has had a dark or a flat applied */
bool recording_is_corrected(const struct recording *r, const struct scan *scan);

/* A file does not tell its resolution, but at 4 bits every level is a multiple of 16. */
static inline int scan_top_level(const struct scan *scan, int first, int last)
{
	return scan_has_steps(scan, first, last, 16) ? TOP_LEVEL_4_BITS : TOP_LEVEL;
}

/* The temperature that the chip's byte @temp stands for */
static inline double celsius(u8 temp)
{
	return (temp + MLX75306_TEMP_OFFSET_TENTHS / 10.0) * MLX75306_TEMP_SCALE_MDEG / 1000;
}

/* The rest is for the readers of the two formats. */
int recording_begin_csv(struct recording *r);
int recording_next_from_csv(struct recording *r, struct scan *scan);
int recording_begin_array(struct recording *r);
int recording_next_from_npy(struct recording *r, struct scan *scan);

static inline void recording_starts_anew(struct recording *r)
{
	r->is_first = true;
	ctx_caveat(r->ctx, "%s: the capture starts anew after %llu lines", r->name, r->lines);
}

static inline double lowest_level(const struct recording *r)
{
	return r->must_be_raw ? 0 : -MAX_CORRECTED_LEVEL;
}

static inline double highest_level(const struct recording *r)
{
	return r->must_be_raw ? 255 : MAX_CORRECTED_LEVEL;
}

#endif
