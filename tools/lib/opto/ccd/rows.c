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

static VECTORISED void correct(float *restrict out, const u16 *restrict in, int count, float black,
			       float gain)
{
	for (int i = 0; i < count; i++)
		out[i] = (in[i] - black) * gain;
}

/* One output's share of the whole image's row @y */
struct part {
	int y, half, side;
	/* Its samples, from the window on */
	const u16 *samples;
};

/* Put @count of the part's pixels, from its @first on, at the column @x of @row. */
static void place(const struct image *im, const struct part *part, int first, int count, int x,
		  struct row_buffer *row)
{
	int outputs = image_outputs(im);
	/* The right side is read from the far edge, but its overscan is no mirror image. */
	bool backwards = part->side && !first;

	gather(row->raw + x, backwards, part->samples + first * outputs, outputs, count);

	if (im->corrected)
		correct(row->corrected + x, row->raw + x, count, im->black[part->side][part->y],
			im->gain[part->half][part->side]);
}

static void repair(const struct image *im, int y, struct row_buffer *row)
{
	int filter = im->frame->set[KAI29050_SET_COLOUR] & 0xff;
	struct defect_line line = { .place = image_window(im), .step = filter_period(filter) };

	if (!im->defects || y >= line.place.height)
		return;

	line.place.y = im->first_row + y * im->pitch;
	line.place.height = im->binning;

	/* The raw row tells which pixels are clipped, also in a corrected image. */
	line.raw = row->raw;
	defects_repair(im->defects, &line);
	if (!im->corrected)
		return;

	line.raw = NULL;
	line.corrected = row->corrected;
	defects_repair(im->defects, &line);
}

const void *image_row_from(const struct image *im, int y, const u16 *line, struct row_buffer *row)
{
	int overscan_at = im->shown.x + im->shown.width;
	struct part part[2];

	y = image_row_in_view(im, y);

	for (int side = 0; side < im->sides; side++) {
		int half = image_origin(im, y).half;

		part[side] = (struct part) {
			y, half, side,
			line + im->extra_pixels * image_outputs(im) + half * im->sides + side,
		};
		place(im, &part[side], 0, im->columns, im->first_column + side * im->columns, row);
	}

	repair(im, y, row);

	/* The overscan can replace pixels that are not shown, which the repair may need. */
	for (int side = 0; side < im->sides; side++)
		place(im, &part[side], im->columns, im->overscan_x,
		      overscan_at + side * im->overscan_x, row);

	if (im->corrected)
		return row->corrected + im->shown.x;

	return row->raw + im->shown.x;
}

const void *image_row(const struct image *im, int y, struct row_buffer *row)
{
	int line = image_origin(im, image_row_in_view(im, y)).line;
	u16 spare[IMAGE_MAX_LINE] __aligned(64);
	const u16 *samples;

	samples = image_samples(im, line, 0, im->frame->set[KAI29050_SET_PIXELS], spare);
	if (!samples)
		return NULL;

	return image_row_from(im, y, samples, row);
}
