// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <lib/opto/vector/vector.h>

#include "strips.h"

static size_t line_samples(const struct image *im)
{
	return (size_t)im->frame->set[KAI29050_SET_PIXELS] * image_outputs(im);
}

void strip_rewind(struct strip *strip, struct image *im)
{
	strip->im = im;
	strip->first_line = 0;
	strip->lines = 0;
	strip->half = im->halves - 1;
}

/* The checksum takes only whole words without a gap. ccd_source_confirm() reads any others. */
static void add_to_checksum(struct strip *strip)
{
	struct image *im = strip->im;
	size_t line_bytes = line_samples(im) * sizeof(u16);

	if (!im->frame->unconfirmed)
		return;
	if (im->checksum.words * sizeof(u64) != strip->first_line * line_bytes)
		return;

	vector_fastest()->checksum(&im->checksum, strip->samples,
				   strip->lines * line_bytes / sizeof(u64));
}

/* Return: 1, or 0 at the end, or an error. */
static int read_lines(struct strip *strip)
{
	const struct image *im = strip->im;
	int first = strip->first_line + strip->lines;
	/* The overscan's rows lie elsewhere in the image, so they have strips of their own. */
	int end = first < im->lines ? im->lines : im->lines + im->overscan_y;

	if (first == end)
		return 0;

	strip->first_line = first;
	strip->lines = min(end - first, STRIP_ROWS);
	strip->samples = image_samples(im, first, 0,
				       strip->lines * im->frame->set[KAI29050_SET_PIXELS],
				       strip->spare);
	if (!strip->samples)
		return -EIO;

	add_to_checksum(strip);

	return 1;
}

/* Return: whether any of the strip's rows is in the view. */
static bool find_rows(struct strip *strip)
{
	const struct image *im = strip->im;
	int last_line = strip->first_line + strip->lines - 1;
	int one_end = image_row_of(im, (struct origin) { strip->half, strip->first_line });
	int other_end = image_row_of(im, (struct origin) { strip->half, last_line });
	struct box rows = { .y = min(one_end, other_end), .height = strip->lines };

	if (strip->first_line < im->lines) {
		rows = box_overlap(rows, im->shown);
		strip->y = rows.y - im->shown.y;
	} else {
		strip->y = rows.y - im->halves * im->lines + im->shown.height;
	}
	strip->height = rows.height;

	return rows.height > 0 && strip->y < im->height;
}

int strip_next(struct strip *strip)
{
	int ret;

	do {
		strip->half = (strip->half + 1) % strip->im->halves;
		if (!strip->half) {
			ret = read_lines(strip);
			if (ret <= 0)
				return ret;
		}
	} while (!find_rows(strip));

	return 1;
}

const void *strip_row(const struct strip *strip, int y, struct row_buffer *buffer)
{
	const struct image *im = strip->im;
	int line = image_origin(im, image_row_in_view(im, y)).line - strip->first_line;

	return image_row_from(im, y, strip->samples + line * line_samples(im), buffer);
}
