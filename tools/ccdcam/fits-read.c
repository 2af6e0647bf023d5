// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <math.h>

#include <lib/cli/cli.h>

#include "fits-input.h"
#include "fits.h"

/* For the message about a file of another kind */
#define TAKES \
	"grade takes FITS or .npy, which 'ccdcam convert' makes from a raw capture"

#define WHOLE_ACTIVE_AREA	"[35:6610,35:4418]"
#define ROWS_A_READ	12

/* Return: the index of @key's value among @names, or NOT_TOLD. */
static int read_choice(const struct fits_input *in, const char *key, const char * const *names)
{
	char value[FLEN_VALUE];
	const char *text = input_text(in, key, value);

	for (int i = 0; names[i]; i++)
		if (!strcasecmp(text, names[i]))
			return i;

	return NOT_TOLD;
}

static double seconds_or_untold(double seconds)
{
	return seconds >= 0 ? seconds : NOT_TOLD;
}

static bool has_history(const struct fits_input *in, const char *text)
{
	char card[FLEN_CARD];
	int status = 0;

	for (int n = 1; !fits_read_record(in->file, n, card, &status); n++)
		if (!strncmp(card, "HISTORY", strlen("HISTORY")) && strstr(card, text))
			return true;

	return false;
}

static void read_header(const struct fits_input *in, struct array *array)
{
	static const char * const output_names[] = { KAI29050_OUTPUT_NAMES, NULL };
	static const char * const filter_names[] = { KAI29050_COLOUR_NAMES, NULL };
	static const char * const row_orders[] = { "BOTTOM-UP", "TOP-DOWN", NULL };
	char value[FLEN_VALUE];
	int bitpix = 0, status = 0;

	array->outputs = read_choice(in, "OUTPUTS", output_names);
	array->top_down = read_choice(in, "ROWORDER", row_orders);
	array->filter = read_choice(in, "CFATYPE", filter_names);
	if (array->filter == NOT_TOLD && *input_text(in, "BAYERPAT", value))
		array->filter = KAI29050_BAYER;

	array->celsius = input_real(in, "CCD-TEMP");
	array->stalled_s = seconds_or_untold(input_real(in, "STALLTIM"));
	array->exposure_s = seconds_or_untold(input_exposure(in));

	fits_get_img_type(in->file, &bitpix, &status);
	array->eight_bits = bitpix == BYTE_IMG;
	array->from_siril = strcasestr(input_text(in, "PROGRAM", value), "siril");
	array->in_electrons = tolower((u8)*input_text(in, "BUNIT", value)) == 'e';
	array->repaired = has_history(in, FITS_REPAIRED);
}

/* Siril drops the keys that it does not know, but keeps the instrument. */
static bool is_ours(const struct fits_input *in, const struct array *array)
{
	char value[FLEN_VALUE];

	if (array->outputs != NOT_TOLD)
		return true;

	return array->from_siril && !strcmp(input_text(in, "INSTRUME", value), FITS_INSTRUMENT);
}

/* Overscan can make a band or a window as large as the array, but not its active area. */
static bool lacks_active_pixels(const struct fits_input *in, const struct array *array)
{
	char value[FLEN_VALUE];
	const char *section = input_text(in, "DATASEC", value);

	return array->outputs != NOT_TOLD && *section && strcmp(section, WHOLE_ACTIVE_AREA);
}

void fits_read_array(struct array *array)
{
	struct fits_input in = input_open(array->name, TAKES);
	int rows = in.width == KAI29050_WIDTH ? ROWS_A_READ : 1;

	if (!in.width)
		die(WRONG_SHAPE, in.name);

	read_header(&in, array);
	if (!is_whole_array(in.width, in.height, is_ours(&in, array)))
		die(WRONG_SHAPE ", not %ldx%ld", in.name, in.width, in.height);
	if (lacks_active_pixels(&in, array))
		die(WRONG_SHAPE ", not a part of it with overscan", in.name);

	for (int y = 0; y < KAI29050_HEIGHT; y += rows)
		input_read(&in, y, rows * KAI29050_WIDTH, array->pixels + y * KAI29050_WIDTH);
	input_close(&in);
}
