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

bool image_plausible(const u32 *set)
{
	u32 outputs = set[KAI29050_SET_OUTPUTS], bin = set[KAI29050_SET_BINNING];
	u64 lines = set[KAI29050_SET_LINES], extra = set[KAI29050_SET_OVERSCAN_LINES];

	return outputs <= (KAI29050_RIGHT | KAI29050_TOP) && bin && bin <= KAI29050_MAX_BINNING &&
	       set[KAI29050_SET_PIXELS] - kai29050_columns(outputs) <= KAI29050_MAX_OVERSCAN &&
	       lines && extra <= KAI29050_MAX_OVERSCAN &&
	       set[KAI29050_SET_SKIP_ROWS] + lines * bin <= kai29050_register_rows(outputs) &&
	       (set[KAI29050_SET_COLOUR] & 0xff) <= KAI29050_SPARSE &&
	       set[OPTO_SET_PAYLOAD_BYTES] == (lines + extra) * set[KAI29050_SET_PIXELS] *
						      kai29050_num_outputs(outputs) * sizeof(u16);
}

void image_init(struct image *im, const struct frame *frame)
{
	const u32 *set = frame->set;
	u32 outputs = set[KAI29050_SET_OUTPUTS];

	*im = (struct image) {
		.frame = frame,
		.sides = outputs & KAI29050_RIGHT ? 2 : 1,
		.halves = outputs & KAI29050_TOP ? 2 : 1,
		.columns = kai29050_columns(outputs),
		.lines = set[KAI29050_SET_LINES],
		.overscan_x = set[KAI29050_SET_PIXELS] - kai29050_columns(outputs),
		.overscan_y = set[KAI29050_SET_OVERSCAN_LINES],
		.first_row = set[KAI29050_SET_SKIP_ROWS],
		.binning = set[KAI29050_SET_BINNING],
		.gain = { { 1, 1 }, { 1, 1 } },
	};
	im->view.width = im->sides * (im->columns + im->overscan_x);
	im->view.height = im->halves * (im->lines + im->overscan_y);
}

double image_exposure(const struct frame *frame)
{
	return frame_seconds(frame, (u64)frame->set[KAI29050_SET_EXPOSURE_HI] << 32 |
				    frame->set[KAI29050_SET_EXPOSURE_LO]);
}

/* Where an output's @line starts; its pixels are an output count apart. */
static const u16 *line_start(const struct image *im, int half, int side, int line)
{
	return im->frame->samples + half * im->sides + side +
	       (size_t)line * (im->columns + im->overscan_x) * im->sides * im->halves;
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
		int line = across ? at : im->lines - PATCH,
		    pixel = across ? im->columns - PATCH : at;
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

struct box image_active_area(const struct image *im)
{
	int from = max(DIV_ROUND_UP(KAI29050_BORDER - im->first_row, im->binning), 0);
	int to = min((KAI29050_HEIGHT - KAI29050_BORDER - im->first_row) / im->binning,
		     im->halves * im->lines);

	return (struct box) { KAI29050_BORDER, from, KAI29050_WIDTH - 2 * KAI29050_BORDER,
			      max(to - from, 0) };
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
	int outputs = im->sides * im->halves, rows = im->halves * im->lines, half, line;

	y += im->view.y;
	half = y < rows ? y / im->lines : (y - rows) / im->overscan_y;
	line = y >= rows ? im->lines + (y - rows) % im->overscan_y : half ? rows - 1 - y : y;

	for (int side = 0; side < im->sides; side++) {
		u16 *array = buffer + side * im->columns;
		u16 *overscan = buffer + KAI29050_WIDTH + side * im->overscan_x;
		const u16 *in = line_start(im, half, side, line);

		gather(array, side, in, outputs, im->columns);
		gather(overscan, false, in + im->columns * outputs, outputs, im->overscan_x);
		if (im->corrected) {
			correct(im, half, side, array, im->columns);
			correct(im, half, side, overscan, im->overscan_x);
		}
	}

	if (im->defects && y < rows)
		defects_repair(im->defects, buffer, im->first_row + y * im->binning, im->binning,
			       filter_period(im->frame->set[KAI29050_SET_COLOUR] & 0xff));

	return buffer + im->view.x;
}

int image_filter(const struct image *im)
{
	return im->binning == 1 ? im->frame->set[KAI29050_SET_COLOUR] & 0xff : KAI29050_MONO;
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
