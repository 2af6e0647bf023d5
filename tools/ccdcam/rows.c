// SPDX-License-Identifier: GPL-2.0-only

#include "rows.h"

/* So many rows stay in the CPU's cache. */
#define ROWS_A_WRITE	8

static u8 encoded[ROWS_A_WRITE * MAX_ROW_PIXELS * sizeof(float)] __aligned(64);

const void *image_row_at(int y)
{
	static float row[MAX_ROW_PIXELS];

	checked(opto_copy_rows(device(), y, 1, row, sizeof(row)));

	return row;
}

static void encode(const struct row_format *format, void *out, const void *row, int width)
{
	if (format->encode)
		format->encode(out, row, width);
	else
		memcpy(out, row, width * format->pixel_size);
}

static void write_in_order(const struct opto_image *image, const struct row_format *format,
			   struct outfile *out)
{
	for (int y = 0; y < image->height; y++) {
		encode(format, encoded, image_row_at(y), image->width);
		outfile_write(out, encoded, image->width * format->pixel_size);
		die_if_interrupted();
	}
}

static void write_as_they_come(const struct opto_image *image, const struct row_format *format,
			       struct outfile *out)
{
	size_t row_bytes = image->width * format->pixel_size;
	off_t start = outfile_position(out);
	int first = 0, held = 0, y;
	const void *row;

	while (checked(opto_next_row(device(), &y, &row))) {
		if (y != first + held || held == ROWS_A_WRITE) {
			outfile_write_at(out, start + first * row_bytes, encoded, held * row_bytes);
			die_if_interrupted();
			first = y;
			held = 0;
		}

		encode(format, encoded + held++ * row_bytes, row, image->width);
	}

	outfile_write_at(out, start + first * row_bytes, encoded, held * row_bytes);
	outfile_seek(out, start + image->height * row_bytes);
}

void write_rows(const struct opto_image *image, const struct row_format *format,
		struct outfile *out)
{
	if (out->is_regular)
		write_as_they_come(image, format, out);
	else
		write_in_order(image, format, out);
}
