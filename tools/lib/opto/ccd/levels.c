// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <lib/opto/base/median.h>

#include "black.h"
#include "levels.h"

#define MAX_OUTPUTS	4
/* Squares on either side of a seam; a multiple of every filter's period */
#define PATCH		4
#define MIN_PATCHES	16
#define TRAILING_PIXELS	4
/* Around the four seams, the ratios of gains multiply to 1. */
#define MAX_LOOP_ERROR	0.03f
#define SCENE_HINT	", as from an edge in the scene"

/* The means of the same few pixels in each output, by half and side */
struct means {
	double of[2][2];
};

/* Here @patch counts in each output's own lines and pixels. */
static int patch_means(const struct image *im, struct box patch, struct means *means)
{
	u16 spare[PATCH * MAX_OUTPUTS];
	int outputs = image_outputs(im);
	u32 sum[MAX_OUTPUTS] = { };

	for (int line = patch.y; line < patch.y + patch.height; line++) {
		const u16 *samples = image_samples(im, line, patch.x, patch.width, spare);

		if (!samples)
			return -EIO;

		for (int x = 0; x < patch.width; x++)
			for (int output = 0; output < outputs; output++)
				sum[output] += *samples++;
	}

	for (int output = 0; output < outputs; output++)
		means->of[output / im->sides][output % im->sides] =
			(double)sum[output] / (patch.width * patch.height);

	return 0;
}

/* The pixels of each output's line that give its level */
struct reference {
	int first, count;
};

/* Give each output's mean of those in @line. Return: such a mean's noise, or -EIO. */
static float read_reference(const struct image *im, struct reference ref, int line,
			    const struct black_series *series, int index)
{
	u16 spare[KAI29050_MAX_OVERSCAN * MAX_OUTPUTS];
	const u16 *samples = image_samples(im, line, ref.first, ref.count, spare);
	float variance = 0;

	if (!samples)
		return -EIO;

	for (int output = 0; output < series->outputs; output++) {
		s64 sum = 0, squares = 0;

		for (int x = 0; x < ref.count; x++) {
			s64 sample = samples[x * series->outputs + output];

			sum += sample;
			squares += sample * sample;
		}

		series->level[output][index] = (float)sum / ref.count;
		variance += (float)(squares * ref.count - sum * sum) /
			    (ref.count * (ref.count - 1));
	}

	return sqrtf(variance / series->outputs / ref.count);
}

/* Find the black level of @count lines that were read one after another, from @first on. */
static int follow_black(struct image *im, struct reference ref, int first, int count)
{
	/* With two halves, each has at most half of the lines. */
	float levels[2 * KAI29050_HEIGHT], noise[KAI29050_HEIGHT];
	struct black_series series = {
		.outputs = image_outputs(im),
		.lines = count,
		.stalled = im->frame->trailer.status & OPTO_FRAME_STALLED,
	};

	for (int output = 0; output < series.outputs; output++)
		series.level[output] = levels + output * count;

	for (int i = 0; i < count; i++) {
		noise[i] = read_reference(im, ref, first + i, &series, i);
		if (noise[i] < 0)
			return -EIO;
	}

	series.noise = median(noise, count);
	black_fit(&series);

	for (int output = 0; output < series.outputs; output++) {
		for (int i = 0; i < count; i++) {
			int y = image_row_of(im, (struct origin) { output / im->sides, first + i });

			im->black[output % im->sides][y] = series.level[output][i];
		}
	}

	return 0;
}

static int subtract(struct image *im, struct reference ref)
{
	int ret = follow_black(im, ref, 0, im->lines);

	/* The overscan's lines have been in the register for another time. */
	if (!ret && im->overscan_y)
		ret = follow_black(im, ref, im->lines, im->overscan_y);

	im->corrected = true;

	return ret;
}

int image_subtract_black(struct image *im)
{
	return subtract(im, (struct reference) { 1, BLACK_COLUMNS });
}

int image_level(struct image *im)
{
	/* The first pixels of overscan can have charge that the line has left behind. */
	int skipped = min(im->overscan_x / 2, TRAILING_PIXELS);
	int first = im->extra_pixels + im->columns + skipped;

	im->levelled = true;

	return subtract(im, (struct reference) { first, im->overscan_x - skipped });
}

double image_mean_black(const struct image *im, int side, int first_row, int rows)
{
	double sum = 0;

	for (int y = first_row; y < first_row + rows; y++)
		sum += im->black[side][y];

	return sum / rows;
}

/* The same for lines of a half, whose rows can run either way */
static double mean_black(const struct image *im, int half, int side, int first_line, int lines)
{
	int top_line = half ? first_line + lines - 1 : first_line;

	return image_mean_black(im, side, image_row_of(im, (struct origin) { half, top_line }),
				lines);
}

/* A seam between the output at @half and @side, and the one @across from it or else above it */
struct output_pair {
	int half, side;
	bool across;
};

/* Return: the first output's signal over the second's in one patch; 0 if it cannot tell. */
static float patch_ratio(const struct image *im, struct output_pair seam, struct box patch,
			 const struct means *means)
{
	int other_half = seam.across ? seam.half : 1, other_side = seam.across ? 1 : seam.side;
	int full_scale = 1 << im->frame->set[OPTO_SET_ADC_BITS];
	double one = means->of[seam.half][seam.side], other = means->of[other_half][other_side];

	if (max(one, other) > 0.95 * full_scale)
		return 0;

	one -= mean_black(im, seam.half, seam.side, patch.y, patch.height);
	other -= mean_black(im, other_half, other_side, patch.y, patch.height);

	return min(one, other) > full_scale / 100 ? one / other : 0;
}

/* Find that @ratio for a whole seam, or 0. */
static int seam_ratio(const struct image *im, struct output_pair seam, float *ratio)
{
	int length = seam.across ? im->lines : im->columns, count = 0;
	float ratios[KAI29050_WIDTH / PATCH];
	struct means means;

	for (int at = 0; at + PATCH <= length; at += PATCH) {
		const struct box patch = {
			.x = im->extra_pixels + (seam.across ? im->columns - PATCH : at),
			.y = seam.across ? at : im->lines - PATCH,
			.width = PATCH,
			.height = PATCH,
		};
		int ret = patch_means(im, patch, &means);

		if (ret)
			return ret;

		ratios[count] = patch_ratio(im, seam, patch, &means);
		if (ratios[count])
			count++;
	}

	/* The median, since some edges in the scene fall on the seam */
	*ratio = count >= MIN_PATCHES ? median(ratios, count) : 0;

	return 0;
}

enum { A_OVER_B, A_OVER_C, C_OVER_D, B_OVER_D, SEAMS };

/* Return: NULL, or what keeps these ratios from being those of the gains. */
static const char *doubt_ratios(const float *ratio)
{
	float by_c = ratio[A_OVER_C] * ratio[C_OVER_D], by_b = ratio[A_OVER_B] * ratio[B_OVER_D];

	for (int seam = A_OVER_B; seam <= C_OVER_D; seam++)
		if (!ratio[seam])
			return "too little light at a seam";

	for (int seam = A_OVER_B; seam <= C_OVER_D; seam++)
		if (!is_gain_ratio(ratio[seam]))
			return "a larger step at a seam than gains can cause" SCENE_HINT;

	/* The fourth seam only checks the other three. */
	if (by_b && fabsf(by_b / by_c - 1) > MAX_LOOP_ERROR)
		return "seams that contradict each other" SCENE_HINT;

	return NULL;
}

/* A seam between left and right runs along the lines, and one between the halves across them. */
static bool has_lines_for_seams(const struct image *im)
{
	if (im->sides == 2)
		return im->lines >= MIN_PATCHES * PATCH;

	return im->halves == 1 || im->lines >= PATCH;
}

int image_match_gains(struct image *im, const char **problem)
{
	static const struct output_pair seams[SEAMS] = {
		[A_OVER_B] = { 0, 0, true },
		[A_OVER_C] = { 0, 0, false },
		[C_OVER_D] = { 1, 0, true },
		[B_OVER_D] = { 0, 1, false },
	};
	bool four = image_outputs(im) == MAX_OUTPUTS;
	const bool exists[SEAMS] = { im->sides == 2, im->halves == 2, four, four };
	float ratio[SEAMS] = { [A_OVER_B] = 1, [A_OVER_C] = 1, [C_OVER_D] = 1 };

	if (!has_lines_for_seams(im)) {
		*problem = "too few lines to compare its outputs";
		return 0;
	}

	for (int seam = 0; seam < SEAMS; seam++) {
		int ret = exists[seam] ? seam_ratio(im, seams[seam], &ratio[seam]) : 0;

		if (ret)
			return ret;
	}

	*problem = doubt_ratios(ratio);
	if (*problem)
		return 0;

	im->gain[0][1] = ratio[A_OVER_B];
	im->gain[1][0] = ratio[A_OVER_C];
	im->gain[1][1] = ratio[A_OVER_C] * ratio[C_OVER_D];

	return 0;
}
