// SPDX-License-Identifier: GPL-2.0-only

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#include <lib/cli/library.h>
#include <lib/cli/outfile.h>
#include <lib/opto/vector/clones.h>

#include "fits-input.h"

static void check(const char *name, int status, const char *what)
{
	char why[FLEN_STATUS];

	fits_get_errstatus(status, why);
	if (status)
		die("%s %s: %s", name, what, why);
}

/* The first HDU that has an image; a compressed one is always an extension. */
static void find_image(struct fits_input *in)
{
	int axes = 0, type = IMAGE_HDU, status = 0, bitpix;
	long size[3] = { };

	while (type != IMAGE_HDU ||
	       fits_get_img_param(in->file, 3, &bitpix, &axes, size, &status) || !axes) {
		check(in->name, status, "is damaged");
		fits_movrel_hdu(in->file, 1, &type, &status);
		check(in->name, status, "has no image");
	}

	if (axes == 2 || (axes == 3 && size[2] == 1)) {
		in->width = size[0];
		in->height = size[1];
	}
}

struct fits_input input_open(const char *name, const char *takes)
{
	struct fits_input in = { .name = name };
	int fd = open(name, O_RDONLY), status = 0;

	if (fd < 0)
		die("cannot open %s: %m", name);
	outfile_protect_input(name, fd);
	close(fd);

	or_die(refuse_other_kinds(tool_context(), name, BIT(FILE_FITS) | BIT(FILE_GZIP), takes));

	/* As a plain name: CFITSIO would otherwise read brackets and URLs into it. */
	fits_open_diskfile(&in.file, name, READONLY, &status);
	check(name, status, "is not a whole FITS file");
	find_image(&in);

	return in;
}

void input_close(struct fits_input *in)
{
	int status = 0;

	fits_close_file(in->file, &status);
}

const char *input_text(const struct fits_input *in, const char *key, char value[FLEN_VALUE])
{
	int status = 0;

	return fits_read_key_str(in->file, key, value, NULL, &status) ? "" : value;
}

double input_real(const struct fits_input *in, const char *key)
{
	int status = 0;
	double value;

	return fits_read_key_dbl(in->file, key, &value, NULL, &status) ? NAN : value;
}

double input_exposure(const struct fits_input *in)
{
	double seconds = input_real(in, "EXPTIME");

	if (!(seconds >= 0))
		seconds = input_real(in, "EXPOSURE");

	return seconds >= 0 ? seconds : NAN;
}

static VECTORISED bool are_finite(const float *pixels, long count)
{
	int finite = 1;

	for (long i = 0; i < count; i++)
		finite &= fabsf(pixels[i]) < 1e30f;

	return finite;
}

void input_read(const struct fits_input *in, long y, long count, float *pixels)
{
	int status = 0;

	fits_read_img_flt(in->file, 1, 1 + (LONGLONG)y * in->width, count, 0, pixels, NULL,
			  &status);
	check(in->name, status, "is cut short or damaged");

	if (!are_finite(pixels, count))
		die("%s has NaN or infinite pixels, near row %ld", in->name, y + 1);
	die_if_interrupted();
}
