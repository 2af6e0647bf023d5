// SPDX-License-Identifier: GPL-2.0-only

#include <png.h>
#include <stdlib.h>

#include "cli.h"
#include "picture.h"

struct picture {
	png_structp png;
	png_infop info;
};

static void on_error(png_structp png, png_const_charp message)
{
	struct outfile *out = png_get_error_ptr(png);

	outfile_check(out);
	die("cannot write %s: %s", out->name, message);
}

struct picture *picture_begin(struct outfile *out, enum picture_format format,
			      unsigned int width, unsigned int height)
{
	struct picture *picture = xcalloc(1, sizeof(*picture));

	picture->png = png_create_write_struct(PNG_LIBPNG_VER_STRING, out, on_error, NULL);
	picture->info = png_create_info_struct(picture->png);
	if (!picture->info)
		die("out of memory");

	png_init_io(picture->png, out->stream);
	/* Sensor noise does not compress, however hard zlib tries. */
	png_set_compression_level(picture->png, 1);
	png_set_filter(picture->png, 0, PNG_FILTER_SUB);
	png_set_IHDR(picture->png, picture->info, width, height, format == PICTURE_GREY16 ? 16 : 8,
		     format == PICTURE_RGB8 ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_GRAY,
		     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	png_write_info(picture->png, picture->info);
	if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
		png_set_swap(picture->png);

	return picture;
}

void picture_row(struct picture *picture, const void *row)
{
	png_write_row(picture->png, row);
}

void picture_end(struct picture *picture)
{
	png_write_end(picture->png, NULL);
	png_destroy_write_struct(&picture->png, &picture->info);
	free(picture);
}
