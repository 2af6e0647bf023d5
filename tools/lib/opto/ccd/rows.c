// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "defects.h"
#include "rows.h"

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
	float black = im->black[half][side], gain = im->gain[half][side];
	float offset = im->zero - black * gain + 0.5f;
	u16 whole_offset = im->zero - lrintf(black);

	/* With room below black and no gain, nothing can overflow. */
	if (gain == 1 && im->zero) {
		for (int i = 0; i < count; i++)
			values[i] += whole_offset;
		return;
	}

	for (int i = 0; i < count; i++)
		values[i] = clamp((int)(values[i] * gain + offset), 0, 0xffff);
}

/* Put one output's part of a line, whose @samples start at the window, into its places in @row. */
static void place_output(const struct image *im, int half, int side, const u16 *samples, u16 *row)
{
	struct box window = image_window(im);
	u16 *array = row + window.x + side * im->columns;
	u16 *overscan = row + window.x + window.width + side * im->overscan_x;
	int outputs = image_outputs(im);

	samples += half * im->sides + side;
	gather(array, side, samples, outputs, im->columns);
	gather(overscan, false, samples + im->columns * outputs, outputs, im->overscan_x);

	if (im->corrected) {
		correct(im, half, side, array, im->columns);
		correct(im, half, side, overscan, im->overscan_x);
	}
}

static void repair(const struct image *im, int y, u16 *row)
{
	int filter = im->frame->set[KAI29050_SET_COLOUR] & 0xff;
	struct box place = image_window(im);

	if (!im->defects || y >= place.height)
		return;

	place.y = im->first_row + y * im->pitch;
	place.height = im->binning;
	defects_repair(im->defects, row, place, filter_period(filter));
}

u16 *image_row_from(const struct image *im, int y, const u16 *line, u16 *buffer)
{
	const u16 *window = line + im->extra_pixels * image_outputs(im);
	int half = image_origin(im, im->view.y + y).half;

	for (int side = 0; side < im->sides; side++)
		place_output(im, half, side, window, buffer);
	repair(im, im->view.y + y, buffer);

	return buffer + im->view.x;
}

u16 *image_row(const struct image *im, int y, u16 *buffer)
{
	int line = image_origin(im, im->view.y + y).line;
	u16 spare[IMAGE_MAX_LINE] __aligned(64);
	const u16 *samples;

	samples = image_samples(im, line, 0, im->frame->set[KAI29050_SET_PIXELS], spare);
	if (!samples)
		return NULL;

	return image_row_from(im, y, samples, buffer);
}

static VECTORISED void subtract(u16 *restrict out, const u16 *restrict row, u16 zero, int count)
{
	for (int x = 0; x < count; x++)
		out[x] = row[x] - zero;
}

void image_remove_zero(void *out, const u16 *row, const struct image *im)
{
	subtract(out, row, im->zero, im->view.width);
}

int image_copy_rows(const struct image *im, int first, int count, u16 *pixels)
{
	u16 buffer[IMAGE_MAX_WIDTH];

	for (int y = first; y < first + count; y++, pixels += im->view.width) {
		const u16 *row = image_row(im, y, buffer);

		if (!row)
			return -EIO;

		image_remove_zero(pixels, row, im);
	}

	return 0;
}
