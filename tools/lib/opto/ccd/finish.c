// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "finish.h"

/* Steps of two irrational shares of 2^32, which spread a fraction evenly over rows and columns */
#define DITHER_ACROSS	0xc13fa9a9u
#define DITHER_DOWN	0x91e10da5u

/* The array's columns, and then each side's overscan, if the view has any */
static int count_parts(const struct image *im)
{
	return im->width > im->shown.width ? 1 + im->sides : 1;
}

static int part_width(const struct image *im, int part)
{
	return part ? im->overscan_x : im->shown.width;
}

int finished_width(const struct image *im)
{
	int width = 0;

	for (int part = 0; part < count_parts(im); part++)
		width += part_width(im, part) / im->column_binning;

	return width;
}

struct opto_area finished_area(const struct image *im, struct opto_area area)
{
	int n = im->column_binning, before = 0, first;

	for (int part = 0; part + 1 < count_parts(im) && area.x >= part_width(im, part); part++) {
		area.x -= part_width(im, part);
		before += part_width(im, part) / n;
	}

	first = DIV_ROUND_UP(area.x, n);
	area.width = max((area.x + area.width) / n - first, 0);
	area.x = before + first;

	return area;
}

/* Make @count sums from the column @x of @view on. */
static void add_columns(const struct image *im, const struct row_buffer *view, int x, int count,
			float *sums)
{
	u16 clipped = BIT(im->frame->set[OPTO_SET_ADC_BITS]) - 1;
	float start = im->levelled ? PEDESTAL : 0;

	for (int i = 0; i < count; i++) {
		bool has_clipped = false;
		float sum = start;

		for (int end = x + im->column_binning; x < end; x++) {
			sum += im->corrected ? view->corrected[x] : view->raw[x];
			has_clipped |= view->raw[x] >= clipped;
		}

		sums[i] = has_clipped ? SATURATED : min(sum, (float)SATURATED);
	}
}

/* Rounding would leave up to a count between two outputs, which shows in a stack. */
static void make_counts(const float *sums, int count, int y, u16 *counts)
{
	u32 dither = y * DITHER_DOWN;

	/* The dither has few enough bits to be exact, so it never changes a whole number. */
	for (int x = 0; x < count; x++, dither += DITHER_ACROSS)
		counts[x] = max(sums[x] + ((dither >> 26) + 0.5f) / 64, 0.0f);
}

const void *finish_row(const struct image *im, int y, const void *pixels, struct finished_row *row)
{
	int x = im->shown.x, width = 0;

	if (im->column_binning == 1 && !im->levelled)
		return pixels;

	for (int part = 0; part < count_parts(im); part++) {
		int count = part_width(im, part) / im->column_binning;

		add_columns(im, &row->view, x, count, row->sums + width);
		x += part_width(im, part);
		width += count;
	}

	if (finished_has_floats(im))
		return row->sums;

	make_counts(row->sums, width, y, row->counts);

	return row->counts;
}

int finish_rows(const struct image *im, int first, int count, void *pixels)
{
	size_t row_bytes = finished_width(im) * finished_pixel_size(im);
	struct finished_row buffer;

	for (int i = 0; i < count; i++) {
		const void *row = image_row(im, first + i, &buffer.view);

		if (!row)
			return -EIO;

		memcpy((u8 *)pixels + i * row_bytes, finish_row(im, first + i, row, &buffer),
		       row_bytes);
	}

	return 0;
}
