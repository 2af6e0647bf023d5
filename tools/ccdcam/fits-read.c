// SPDX-License-Identifier: GPL-2.0-only

#include <fitsio.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/cli.h>
#include <lib/npy.h>

#include "fits.h"

#define WRONG_SHAPE	"%s has the wrong shape: it must be the whole, unbinned 6644x4452 array"
#define ROWS_A_READ	12

static void read_npy(const char *name, float *pixels)
{
	struct npy_array array;

	npy_load(name, "ccdcam", &array, &(struct text_reader) { });
	if (array.dimensions != 2 || array.shape[0] != KAI29050_HEIGHT ||
	    array.shape[1] != KAI29050_WIDTH)
		die(WRONG_SHAPE, name);

	memcpy(pixels, array.values, sizeof(*pixels) * KAI29050_WIDTH * KAI29050_HEIGHT);
	free(array.values);
}

static void check(const char *name, int status, const char *what)
{
	char why[FLEN_STATUS];

	fits_get_errstatus(status, why);
	if (status)
		die("%s %s: %s", name, what, why);
}

/* Return: whether the header has @key. Its value, if among @names, goes to @index. */
static bool read_choice(fitsfile *file, const char *key, const char * const *names, int *index)
{
	char value[FLEN_VALUE];
	int status = 0;

	if (fits_read_key_str(file, key, value, NULL, &status))
		return false;

	for (int i = 0; names && names[i]; i++)
		if (!strcasecmp(value, names[i]))
			*index = i;

	return true;
}

/* The first HDU that has an image; a compressed one is always an extension. */
static void find_image(const char *name, fitsfile *file, long *size)
{
	int axes = 0, type = IMAGE_HDU, status = 0, bitpix;

	while (type != IMAGE_HDU || fits_get_img_param(file, 3, &bitpix, &axes, size, &status) ||
	       !axes) {
		check(name, status, "is damaged");
		fits_movrel_hdu(file, 1, &type, &status);
		check(name, status, "has no image");
	}

	if (axes < 2 || axes > 3 || (axes == 3 && size[2] != 1))
		die(WRONG_SHAPE, name);
}

static VECTORISED void read_rows(const char *name, fitsfile *file, long width, float *pixels)
{
	int rows = width == KAI29050_WIDTH ? ROWS_A_READ : 1, status = 0;

	for (int y = 0; y < KAI29050_HEIGHT; y += rows, pixels += rows * KAI29050_WIDTH) {
		int finite = 1;

		fits_read_img_flt(file, 1, 1 + y * width, rows * KAI29050_WIDTH, 0, pixels, NULL,
				  &status);
		check(name, status, "is cut short or damaged");

		for (int i = 0; i < rows * KAI29050_WIDTH; i++)
			finite &= fabsf(pixels[i]) < 1e30f;
		if (!finite)
			die("%s has NaN or infinite pixels, near row %d", name, y + 1);
		die_if_interrupted();
	}
}

void read_array(const char *name, float *pixels, int *filter, int *outputs)
{
	static const char * const output_names[] = { KAI29050_OUTPUT_NAMES, NULL };
	static const char * const filter_names[] = { KAI29050_COLOUR_NAMES, NULL };
	long size[3] = { }, spare;
	int status = 0;
	fitsfile *file;

	if (access(name, R_OK))
		die("cannot open %s: %m", name);
	if (is_npy(name)) {
		read_npy(name, pixels);
		return;
	}

	/* As a plain name: CFITSIO would otherwise read brackets and URLs into it. */
	fits_open_diskfile(&file, name, READONLY, &status);
	check(name, status, "is not a whole FITS file");
	find_image(name, file, size);

	if (read_choice(file, "BAYERPAT", NULL, NULL))
		*filter = KAI29050_BAYER;
	read_choice(file, "CFATYPE", filter_names, filter);

	/* Only ours is known to have its overscan after the array. */
	spare = read_choice(file, "OUTPUTS", output_names, outputs) ? 2 * KAI29050_MAX_OVERSCAN : 0;
	if (size[0] < KAI29050_WIDTH || size[0] > KAI29050_WIDTH + spare ||
	    size[1] < KAI29050_HEIGHT || size[1] > KAI29050_HEIGHT + spare)
		die(WRONG_SHAPE ", not %ldx%ld", name, size[0], size[1]);

	read_rows(name, file, size[0], pixels);
	fits_close_file(file, &status);
}
