/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A frame's outputs put together, a row at a time.
 *
 * The first pixel is the corner of output a. Columns count as in the whole array,
 * and rows as lines of the frame. Overscan follows the last column and the last row
 * that were read, output by output, so that it moves no pixel.
 */
#ifndef CCDCAM_IMAGE_H
#define CCDCAM_IMAGE_H

#include <lib/frames.h>
#include <opto/kai29050.h>

#include "box.h"

#define IMAGE_MAX_WIDTH	(KAI29050_WIDTH + 2 * KAI29050_MAX_OVERSCAN)
/* The dark columns next to the edge and next to the light are left out. */
#define BLACK_COLUMNS	(KAI29050_DARK - 2)
#define CCD_READER { \
	.sensor = OPTO_SENSOR_KAI29050, \
	.plausible = image_plausible, \
	.takes = "this command takes a raw capture, as 'ccdcam capture -o FILE.raw' writes it", \
}

/* For loops over every pixel: x86-64's baseline cannot shuffle 16-bit lanes. */
#if defined(__x86_64__) && !defined(__clang__)
#define VECTORISED	__attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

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

	/* The part that is written */
	struct box view;
	/* By half and side. A value is (sample - black) * gain + zero. */
	bool corrected;
	float black[2][2], gain[2][2];
	int zero;
	const struct defect_map *defects;
};

bool image_plausible(const u32 *set);
void image_init(struct image *im, const struct frame *frame);
void image_subtract_black(struct image *im);
/* Return: NULL, or what in the frame keeps the seams from telling. */
const char *image_match_gains(struct image *im);
/* The columns and lines that were read from the array: all but overscan */
struct box image_window(const struct image *im);
/* Without the dark and buffer pixels; it may be empty. */
struct box image_active_area(const struct image *im);

/* Return: row @y of the view, in @buffer, which holds IMAGE_MAX_WIDTH. */
u16 *image_row(const struct image *im, int y, u16 *buffer);
/* The filter that the pixels still have: binning mixes its colours, and skipping can */
int image_filter(const struct image *im);
/* 'R', 'G', 'B' or 'W', at a place in the view */
char image_colour(const struct image *im, int x, int y);
/* In seconds: as the frame was exposed, and as it was meant to be */
double image_exposure(const struct frame *frame);
double image_wanted_exposure(const struct frame *frame);
/* In degrees Celsius, or NaN if the frame does not tell */
double image_temperature(const struct frame *frame);

static inline int filter_period(int filter)
{
	return 1 << filter;
}

#endif
