// SPDX-License-Identifier: GPL-2.0-only

#include <lib/opto/ccd/strips.h>

#include "rows.h"

#define MAX_ROW_BYTES	(IMAGE_MAX_WIDTH * sizeof(float))

static u8 encoded[STRIP_ROWS * MAX_ROW_BYTES] __aligned(64);

const void *row_or_die(const struct image *im, int y, struct row_buffer *buffer)
{
	const void *row = image_row(im, y, buffer);

	if (!row)
		or_die(-EIO);

	return row;
}

static void encode(const struct row_format *format, void *out, const void *row, int width)
{
	if (format->encode)
		format->encode(out, row, width);
	else
		memcpy(out, row, width * format->pixel_size);
}

static void write_in_order(const struct image *im, const struct row_format *format,
			   struct outfile *out)
{
	struct row_buffer buffer;

	for (int y = 0; y < im->height; y++) {
		encode(format, encoded, row_or_die(im, y, &buffer), im->width);
		outfile_write(out, encoded, im->width * format->pixel_size);
		die_if_interrupted();
	}
}

static void write_strips(struct image *im, const struct row_format *format, struct outfile *out)
{
	size_t row_bytes = im->width * format->pixel_size;
	off_t start = outfile_position(out);
	struct row_buffer buffer;
	static struct strip strip;

	strip_rewind(&strip, im);

	while (more_or_die(strip_next(&strip))) {
		for (int i = 0; i < strip.height; i++)
			encode(format, encoded + i * row_bytes,
			       strip_row(&strip, strip.y + i, &buffer), im->width);

		outfile_write_at(out, start + strip.y * row_bytes, encoded,
				 strip.height * row_bytes);
		die_if_interrupted();
	}

	outfile_seek(out, start + im->height * row_bytes);
}

void write_rows(struct image *im, const struct row_format *format, struct outfile *out)
{
	if (out->is_regular)
		write_strips(im, format, out);
	else
		write_in_order(im, format, out);
}
