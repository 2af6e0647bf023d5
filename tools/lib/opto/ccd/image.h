/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The image that a frame's outputs make together.
 *
 * The first pixel is the corner of output a. Columns count as in the whole array,
 * and rows as lines of the frame. The view is what a user gets: the pixels that are shown, and
 * after their last column and last row the overscan, output by output.
 */
#ifndef LIBOPTO_CCD_IMAGE_H
#define LIBOPTO_CCD_IMAGE_H

#include <lib/opto/formats/frames.h>
#include <lib/opto/vector/clones.h>
#include <opto/kai29050.h>

#include "box.h"

#define IMAGE_MAX_WIDTH	(KAI29050_WIDTH + 2 * KAI29050_MAX_OVERSCAN)
#define IMAGE_MAX_ROWS	(KAI29050_HEIGHT + 2 * KAI29050_MAX_OVERSCAN)
/* The samples of a line, which has a row of each half */
#define IMAGE_MAX_LINE	(2 * IMAGE_MAX_WIDTH)
/* The dark columns next to the edge and next to the light are left out. */
#define BLACK_COLUMNS	(KAI29050_DARK - 2)
#define BAYER_PATTERN_SIZE	5
/* Beyond the photodiodes' transfer, a bias frame is exposed for less than this. */
#define MAX_BIAS_SECONDS	0.0001

struct defect_map;

struct image {
	const struct frame *frame;
	/* Outputs side by side and one above the other: 1 or 2 */
	int sides, halves;
	/* For each output: the window's columns, and its lines */
	int columns, lines, overscan_x, overscan_y;
	/* Each output's lines start with this many pixels from outside the window. */
	int extra_pixels;
	int first_column, first_row, binning;
	/* Rows from one line to the next: those binned, and those dumped */
	int pitch;

	/* The part of the window that is shown, and the size of the view */
	struct box shown;
	int width, height;

	/* The view has floats, each of which is (sample - black) * gain; otherwise the samples. */
	bool corrected;
	/* By half and side */
	float gain[2][2];
	/* By side, and row of the whole image */
	float black[2][IMAGE_MAX_ROWS];
	const struct defect_map *defects;

	/* For finish.h: how many columns it adds up, and whether it levels them onto PEDESTAL */
	int column_binning;
	bool levelled;

	/* Of the first samples of an unconfirmed frame, as far as its strips have been read */
	struct checksum checksum;
};

/* Where a row of the image was read */
struct origin {
	int half, line;
};

/* Return: a reader of this sensor's frames, for the caller to open. */
struct frame_reader image_reader(struct context *ctx);

bool image_plausible(const u32 *set);
void image_init(struct image *im, const struct frame *frame);

/*
 * Return: @count pixels of each output's @line from @pixel on, with the outputs in turn. They
 * are read into @spare if the frame is not in memory, and NULL means that this has failed.
 */
const u16 *image_samples(const struct image *im, int line, int pixel, int count, u16 *spare);

/* Here rows count in the whole image, and not in the view. */
struct origin image_origin(const struct image *im, int y);
int image_row_of(const struct image *im, struct origin origin);

/* Return: the row of the whole image that row @y of the view is. */
int image_row_in_view(const struct image *im, int y);

/* Show only the columns, and the whole lines, that are in this @part of the array. */
void image_cut(struct image *im, struct box part);
/* Show only the active pixels, and no overscan. */
void image_trim(struct image *im);

/* The columns and lines that were read from the array: all but overscan */
struct box image_window(const struct image *im);
/* Without the dark and buffer pixels; it may be empty. */
struct box image_active_area(const struct image *im);

/* The filter that the pixels still have: binning mixes its colours, and skipping can */
int image_filter(const struct image *im);
/* 'R', 'G', 'B' or 'W', at a place in the view */
char image_colour(const struct image *im, int x, int y);
/* Return: the first four pixels' colours, in @pattern; NULL unless they have a Bayer filter. */
const char *image_bayer_pattern(const struct image *im, char pattern[BAYER_PATTERN_SIZE]);

/* In seconds: as the frame was exposed, and as it was meant to be */
double image_exposure(const struct frame *frame);
double image_wanted_exposure(const struct frame *frame);
/* Whether the exposure is about the shortest that the frame's clocks allow */
bool image_is_bias(const struct frame *frame);
/* In degrees Celsius, or NaN if the frame does not tell */
double image_temperature(const struct frame *frame);

/* The first of a side's BLACK_COLUMNS, in the whole array */
static inline int first_black_column(bool right)
{
	return right ? KAI29050_WIDTH - 1 - BLACK_COLUMNS : 1;
}

static inline int image_outputs(const struct image *im)
{
	return im->sides * im->halves;
}

/* The view's first row in the whole array, unbinned */
static inline int image_first_row(const struct image *im)
{
	return im->first_row + im->shown.y * im->pitch;
}

static inline int filter_period(int filter)
{
	return 1 << filter;
}

#endif
