// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <fcntl.h>
#include <fitsio.h>
#include <math.h>
#include <unistd.h>

#include <lib/cli/library.h>
#include <lib/opto/formats/filekind.h>
#include <lib/opto/vector/clones.h>

#include "fits.h"

/* For the message about a file of another kind */
#define TAKES \
	"grade takes FITS or .npy, which 'ccdcam convert' makes from a raw capture"

#define WHOLE_ACTIVE_AREA	"[35:6610,35:4418]"
#define ROWS_A_READ	12

static void check(const char *name, int status, const char *what)
{
	char why[FLEN_STATUS];

	fits_get_errstatus(status, why);
	if (status)
		die("%s %s: %s", name, what, why);
}

/* Return: the text of @key, in @value; "" if the header lacks it. */
static const char *read_text(fitsfile *file, const char *key, char value[FLEN_VALUE])
{
	int status = 0;

	return fits_read_key_str(file, key, value, NULL, &status) ? "" : value;
}

/* Return: the index of @key's value among @names, or NOT_TOLD. */
static int read_choice(fitsfile *file, const char *key, const char * const *names)
{
	char value[FLEN_VALUE];
	const char *text = read_text(file, key, value);

	for (int i = 0; names[i]; i++)
		if (!strcasecmp(text, names[i]))
			return i;

	return NOT_TOLD;
}

/* Return: NaN if the header lacks @key. */
static double read_real(fitsfile *file, const char *key)
{
	int status = 0;
	double value;

	return fits_read_key_dbl(file, key, &value, NULL, &status) ? NAN : value;
}

static double read_seconds(fitsfile *file, const char *key)
{
	double seconds = read_real(file, key);

	return seconds >= 0 ? seconds : NOT_TOLD;
}

static bool has_history(fitsfile *file, const char *text)
{
	char card[FLEN_CARD];
	int status = 0;

	for (int n = 1; !fits_read_record(file, n, card, &status); n++)
		if (!strncmp(card, "HISTORY", strlen("HISTORY")) && strstr(card, text))
			return true;

	return false;
}

static void read_header(fitsfile *file, struct array *array)
{
	static const char * const output_names[] = { KAI29050_OUTPUT_NAMES, NULL };
	static const char * const filter_names[] = { KAI29050_COLOUR_NAMES, NULL };
	static const char * const row_orders[] = { "BOTTOM-UP", "TOP-DOWN", NULL };
	char value[FLEN_VALUE];
	int bitpix = 0, status = 0;

	array->outputs = read_choice(file, "OUTPUTS", output_names);
	array->top_down = read_choice(file, "ROWORDER", row_orders);
	array->filter = read_choice(file, "CFATYPE", filter_names);
	if (array->filter == NOT_TOLD && *read_text(file, "BAYERPAT", value))
		array->filter = KAI29050_BAYER;

	array->celsius = read_real(file, "CCD-TEMP");
	array->stalled_s = read_seconds(file, "STALLTIM");
	array->exposure_s = read_seconds(file, "EXPTIME");
	if (array->exposure_s == NOT_TOLD)
		array->exposure_s = read_seconds(file, "EXPOSURE");

	fits_get_img_type(file, &bitpix, &status);
	array->eight_bits = bitpix == BYTE_IMG;
	array->from_siril = strcasestr(read_text(file, "PROGRAM", value), "siril");
	array->in_electrons = tolower((u8)*read_text(file, "BUNIT", value)) == 'e';
	array->repaired = has_history(file, FITS_REPAIRED);
}

/* Siril drops the keys that it does not know, but keeps the instrument. */
static bool is_ours(fitsfile *file, const struct array *array)
{
	char value[FLEN_VALUE];

	if (array->outputs != NOT_TOLD)
		return true;

	return array->from_siril && !strcmp(read_text(file, "INSTRUME", value), FITS_INSTRUMENT);
}

/* Overscan can make a band or a window as large as the array, but not its active area. */
static bool lacks_active_pixels(fitsfile *file, const struct array *array)
{
	char value[FLEN_VALUE];
	const char *section = read_text(file, "DATASEC", value);

	return array->outputs != NOT_TOLD && *section && strcmp(section, WHOLE_ACTIVE_AREA);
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

void fits_read_array(struct array *array)
{
	const char *name = array->name;
	int fd = open(name, O_RDONLY), status = 0;
	long size[3] = { };
	fitsfile *file;

	if (fd < 0)
		die("cannot open %s: %m", name);
	outfile_protect_input(name, fd);
	close(fd);

	or_die(refuse_other_kinds(tool_context(), name, BIT(FILE_FITS) | BIT(FILE_GZIP), TAKES));

	/* As a plain name: CFITSIO would otherwise read brackets and URLs into it. */
	fits_open_diskfile(&file, name, READONLY, &status);
	check(name, status, "is not a whole FITS file");
	find_image(name, file, size);

	read_header(file, array);
	if (!is_whole_array(size[0], size[1], is_ours(file, array)))
		die(WRONG_SHAPE ", not %ldx%ld", name, size[0], size[1]);
	if (lacks_active_pixels(file, array))
		die(WRONG_SHAPE ", not a part of it with overscan", name);

	read_rows(name, file, size[0], array->pixels);
	fits_close_file(file, &status);
}
