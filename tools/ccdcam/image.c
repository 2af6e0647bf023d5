// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/median.h>

#include "defects.h"
#include "image.h"

/* Squares on either side of a seam; a multiple of every filter's period */
#define PATCH		4
#define MIN_PATCHES	16
/* The outputs' gains differ by about 10 %. */
#define MAX_GAIN_RATIO	1.35f
/* Around the four seams, the ratios of gains multiply to 1. */
#define MAX_LOOP_ERROR	0.03f

static bool columns_plausible(const u32 *set)
{
	u32 outputs = set[KAI29050_SET_OUTPUTS], all = kai29050_columns(outputs);
	u32 before = kai29050_pixels_before_window(set), after = kai29050_pixels_after_window(set);

	/* With two sides, the window reaches the seam. */
	if (outputs & KAI29050_RIGHT && after)
		return false;
	if (KAI29050_KEPT_PIXELS + before + after + (before ? 1 : 0) > all)
		return false;

	return set[KAI29050_SET_PIXELS] - (all - before - after) <= KAI29050_MAX_OVERSCAN;
}

static bool rows_plausible(const u32 *set)
{
	u32 all = kai29050_register_rows(set[KAI29050_SET_OUTPUTS]);
	u32 binning = set[KAI29050_SET_BINNING], lines = set[KAI29050_SET_LINES];

	if (!binning || binning > KAI29050_MAX_BINNING || !lines ||
	    set[KAI29050_SET_BETWEEN_ROWS] > KAI29050_MAX_SKIP ||
	    set[KAI29050_SET_OVERSCAN_LINES] > KAI29050_MAX_OVERSCAN)
		return false;

	return set[KAI29050_SET_SKIP_ROWS] + kai29050_band_rows(set) <= all;
}

bool image_plausible(const u32 *set)
{
	u32 outputs = set[KAI29050_SET_OUTPUTS];
	u64 lines = (u64)set[KAI29050_SET_LINES] + set[KAI29050_SET_OVERSCAN_LINES];
	u64 line_pixels = (u64)set[KAI29050_SET_PIXELS] * kai29050_num_outputs(outputs);

	return outputs <= (KAI29050_RIGHT | KAI29050_TOP) && columns_plausible(set) &&
	       rows_plausible(set) && (set[KAI29050_SET_COLOUR] & 0xff) <= KAI29050_SPARSE &&
	       set[OPTO_SET_PAYLOAD_BYTES] == lines * line_pixels * sizeof(u16);
}

void image_init(struct image *im, const struct frame *frame)
{
	const u32 *set = frame->set;
	u32 outputs = set[KAI29050_SET_OUTPUTS];
	int before = kai29050_pixels_before_window(set);
	int stored = kai29050_columns(outputs) - before - kai29050_pixels_after_window(set);
	int extra_pixels = before ? KAI29050_KEPT_PIXELS : 0;

	*im = (struct image) {
		.frame = frame,
		.sides = outputs & KAI29050_RIGHT ? 2 : 1,
		.halves = outputs & KAI29050_TOP ? 2 : 1,
		.columns = stored - extra_pixels,
		.lines = set[KAI29050_SET_LINES],
		.overscan_x = set[KAI29050_SET_PIXELS] - stored,
		.overscan_y = set[KAI29050_SET_OVERSCAN_LINES],
		.extra_pixels = extra_pixels,
		.first_column = extra_pixels + before,
		.first_row = set[KAI29050_SET_SKIP_ROWS],
		.binning = set[KAI29050_SET_BINNING],
		.pitch = set[KAI29050_SET_BINNING] + set[KAI29050_SET_BETWEEN_ROWS],
		.gain = { { 1, 1 }, { 1, 1 } },
	};
	im->view.x = im->first_column;
	im->view.width = im->sides * (im->columns + im->overscan_x);
	im->view.height = im->halves * (im->lines + im->overscan_y);
}

double image_wanted_exposure(const struct frame *frame)
{
	return frame_seconds(frame, (u64)frame->set[KAI29050_SET_EXPOSURE_HI] << 32 |
				    frame->set[KAI29050_SET_EXPOSURE_LO]);
}

double image_exposure(const struct frame *frame)
{
	if (frame->header->version < 2)
		return image_wanted_exposure(frame);

	return frame_seconds(frame, frame->header->exposure_ticks);
}

double image_temperature(const struct frame *frame)
{
	return frame_celsius(frame->set[KAI29050_SET_MILLIKELVIN]);
}

/* Where an output's @line starts; its pixels are an output count apart. */
static const u16 *line_start(const struct image *im, int half, int side, int line)
{
	return im->frame->samples + half * im->sides + side +
	       (size_t)line * im->frame->set[KAI29050_SET_PIXELS] * im->sides * im->halves;
}

static double patch_mean(const struct image *im, int half, int side, int line, int pixel,
			 int lines, int pixels)
{
	double sum = 0;

	for (int y = line; y < line + lines; y++)
		for (int x = pixel; x < pixel + pixels; x++)
			sum += line_start(im, half, side, y)[x * im->sides * im->halves];

	return sum / (lines * pixels);
}

void image_subtract_black(struct image *im)
{
	static float levels[KAI29050_HEIGHT];

	im->corrected = true;
	/* Signed where the ADC leaves room, so that noise below black is kept */
	im->zero = im->frame->set[OPTO_SET_ADC_BITS] < 16 ? 32768 : 0;

	for (int half = 0; half < im->halves; half++) {
		for (int side = 0; side < im->sides; side++) {
			for (int line = 0; line < im->lines; line++)
				levels[line] =
					patch_mean(im, half, side, line, 1, 1, BLACK_COLUMNS);
			im->black[half][side] = median(levels, im->lines);
		}
	}
}

/* Return: an output's signal over that of the one @across from it or above it; 0 if unknown. */
static float seam_ratio(const struct image *im, int half, int side, bool across)
{
	static float ratios[KAI29050_WIDTH / PATCH];
	int full = 1 << im->frame->set[OPTO_SET_ADC_BITS], count = 0;
	int half2 = across ? half : 1, side2 = across ? 1 : side;

	for (int at = 0; im->lines >= PATCH && at + PATCH <= (across ? im->lines : im->columns);
	     at += PATCH) {
		int line = across ? at : im->lines - PATCH;
		int pixel = im->extra_pixels + (across ? im->columns - PATCH : at);
		double one = patch_mean(im, half, side, line, pixel, PATCH, PATCH);
		double other = patch_mean(im, half2, side2, line, pixel, PATCH, PATCH);
		bool clipped = max(one, other) > 0.95 * full;

		one -= im->black[half][side];
		other -= im->black[half2][side2];
		if (!clipped && min(one, other) > full / 100)
			ratios[count++] = one / other;
	}

	/* The median, since some edges in the scene fall on the seam */
	return count >= MIN_PATCHES ? median(ratios, count) : 0;
}

static bool is_gain_ratio(float ratio)
{
	return ratio <= MAX_GAIN_RATIO && ratio >= 1 / MAX_GAIN_RATIO;
}

const char *image_match_gains(struct image *im)
{
	bool four = im->sides == 2 && im->halves == 2;
	float a_over_b = im->sides == 2 ? seam_ratio(im, 0, 0, true) : 1;
	float a_over_c = im->halves == 2 ? seam_ratio(im, 0, 0, false) : 1;
	float c_over_d = four ? seam_ratio(im, 1, 0, true) : 1;
	float b_over_d = four ? seam_ratio(im, 0, 1, false) : 0;
	float a_over_d = a_over_c * c_over_d;

	if (!a_over_b || !a_over_c || !c_over_d)
		return "too little light at a seam";

	if (!is_gain_ratio(a_over_b) || !is_gain_ratio(a_over_c) || !is_gain_ratio(c_over_d))
		return "a larger step at a seam than gains can cause, as from an edge in the scene";
	if (b_over_d && fabsf(a_over_b * b_over_d / a_over_d - 1) > MAX_LOOP_ERROR)
		return "seams that contradict each other, as from an edge in the scene";

	im->gain[0][1] = a_over_b;
	im->gain[1][0] = a_over_c;
	im->gain[1][1] = a_over_d;

	return NULL;
}

struct box image_window(const struct image *im)
{
	return (struct box) {
		.x = im->first_column,
		.width = im->sides * im->columns,
		.height = im->halves * im->lines,
	};
}

struct box image_active_area(const struct image *im)
{
	int rows_before = KAI29050_BORDER - im->first_row;
	int rows_to_end = KAI29050_HEIGHT - KAI29050_BORDER - im->first_row;
	/* Only lines whose binned rows are all active count. */
	int from = max(DIV_ROUND_UP(rows_before, im->pitch), 0);
	int to = (rows_to_end + im->pitch - im->binning) / im->pitch;
	struct box active = {
		KAI29050_BORDER, from, KAI29050_WIDTH - 2 * KAI29050_BORDER, to - from,
	};

	return box_overlap(active, image_window(im));
}

/* With constant strides the compiler turns these loops into vector code. */
static inline void copy_strided(u16 *restrict out, int direction, const u16 *restrict in,
				int stride, int count)
{
	for (int i = 0; i < count; i++)
		out[direction * i] = in[stride * i];
}

static VECTORISED void gather(u16 *out, bool backwards, const u16 *in, int stride, int count)
{
	if (backwards && stride == 4)
		copy_strided(out + count - 1, -1, in, 4, count);
	else if (backwards)
		copy_strided(out + count - 1, -1, in, 2, count);
	else if (stride == 4)
		copy_strided(out, 1, in, 4, count);
	else if (stride == 2)
		copy_strided(out, 1, in, 2, count);
	else
		memcpy(out, in, count * sizeof(*out));
}

static VECTORISED void correct(const struct image *im, int half, int side, u16 *values, int count)
{
	float gain = im->gain[half][side], add = im->zero - im->black[half][side] * gain + 0.5f;
	u16 whole = im->zero - lrintf(im->black[half][side]);

	if (gain == 1 && im->zero) {
		for (int i = 0; i < count; i++)
			values[i] += whole;
		return;
	}

	for (int i = 0; i < count; i++)
		values[i] = clamp((int)(values[i] * gain + add), 0, 0xffff);
}

u16 *image_row(const struct image *im, int y, u16 *buffer)
{
	struct box window = image_window(im);
	int outputs = im->sides * im->halves, rows = window.height, half, line;

	y += im->view.y;
	half = y < rows ? y / im->lines : (y - rows) / im->overscan_y;
	line = y >= rows ? im->lines + (y - rows) % im->overscan_y : half ? rows - 1 - y : y;

	for (int side = 0; side < im->sides; side++) {
		u16 *array = buffer + window.x + side * im->columns;
		u16 *overscan = buffer + window.x + window.width + side * im->overscan_x;
		const u16 *in = line_start(im, half, side, line) + im->extra_pixels * outputs;

		gather(array, side, in, outputs, im->columns);
		gather(overscan, false, in + im->columns * outputs, outputs, im->overscan_x);
		if (im->corrected) {
			correct(im, half, side, array, im->columns);
			correct(im, half, side, overscan, im->overscan_x);
		}
	}

	if (im->defects && y < rows) {
		struct box place = { window.x, im->first_row + y * im->pitch, window.width,
				     im->binning };

		defects_repair(im->defects, buffer, place,
			       filter_period(im->frame->set[KAI29050_SET_COLOUR] & 0xff));
	}

	return buffer + im->view.x;
}

int image_filter(const struct image *im)
{
	int filter = im->frame->set[KAI29050_SET_COLOUR] & 0xff;
	int dumped_rows = im->pitch - im->binning;

	if (im->binning > 1 || dumped_rows % filter_period(filter))
		return KAI29050_MONO;

	return filter;
}

char image_colour(const struct image *im, int x, int y)
{
	static const char * const patterns[] = {
		[KAI29050_MONO] = "WWWWWWWWWWWWWWWW",
		[KAI29050_BAYER] = "RGRGGBGBRGRGGBGB",
		[KAI29050_SPARSE] = "GWRWWGWRBWGWWBWG",
	};
	u32 colour = im->frame->set[KAI29050_SET_COLOUR];

	x += im->view.x + (colour >> 8 & 3);
	y += im->view.y + im->first_row + (colour >> 16 & 3);

	return patterns[image_filter(im)][y % 4 * 4 + x % 4];
}
