// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sweep from FITS files, in any order. Their headers tell which belong together.
 */

#include <math.h>
#include <stdlib.h>

#include <lib/cli/caveat.h>
#include <lib/cli/cli.h>

#include "fits-input.h"
#include "sweep.h"

#define TAKES	"transfer takes FITS, which 'ccdcam convert' makes from a raw capture"
/* Without IMAGETYP, each exposure has two darks and two flats. */
#define FILES_AN_EXPOSURE	4

enum frame_type { UNTOLD, DARK, FLAT };

struct frame_file {
	const char *name;
	/* Its place on the command line */
	int number;
	enum frame_type type;
	double seconds, mean;
};

/* Return: whether the header has the section @key. One that is not in the image is fatal. */
static bool read_section(const struct fits_input *in, const char *key, struct opto_area *area)
{
	char value[FLEN_VALUE];
	const char *text = input_text(in, key, value);
	int left, right, top, bottom;

	if (!*text)
		return false;

	if (sscanf(text, " [%9d :%9d ,%9d :%9d", &left, &right, &top, &bottom) != 4 || left < 1 ||
	    top < 1 || left > right || top > bottom || right > in->width || bottom > in->height)
		die("%s: its %s, %s, is not a part of its image", in->name, key, text);

	*area = (struct opto_area) { left - 1, top - 1, right - left + 1, bottom - top + 1 };

	return true;
}

static void read_outputs(const struct fits_input *in, struct layout *layout)
{
	for (int i = 0; i < CCD_OUTPUTS; i++) {
		struct layout_output *output = &layout->output[layout->outputs];
		char section[] = "DATASECx", scale[] = "SCALEx";

		section[strlen(section) - 1] = 'A' + i;
		scale[strlen(scale) - 1] = 'A' + i;
		if (!read_section(in, section, &output->area))
			continue;

		output->letter = 'a' + i;
		layout->outputs++;
		layout->is_altered |= fabs(input_real(in, scale) - 1) > 0;
	}

	if (layout->outputs)
		return;

	layout->outputs = 1;
	if (!read_section(in, "DATASEC", &layout->output[0].area))
		layout->output[0].area = (struct opto_area) { 0, 0, in->width, in->height };
}

static struct layout read_layout(const struct fits_input *in)
{
	struct layout layout = { .width = in->width, .height = in->height };
	char value[FLEN_VALUE];
	const char *filter;

	if (in->width < 1 || in->height < 1)
		die("%s is not an image of one plane; give raw frames, before any debayering",
		    in->name);
	if (in->width > MOST_SIDE || in->height > MOST_SIDE)
		die("%s has over %d pixels a side", in->name, MOST_SIDE);

	read_outputs(in, &layout);
	layout.is_altered |= input_real(in, "XBINNING") > 1;

	filter = input_text(in, "CFATYPE", value);
	layout.has_colours = *filter && strcasecmp(filter, "mono");
	layout.has_colours |= !!*input_text(in, "BAYERPAT", value);

	return layout;
}

/* A "Dark Flat" is a dark. */
static enum frame_type read_type(const struct fits_input *in)
{
	char value[FLEN_VALUE];
	const char *text = input_text(in, "IMAGETYP", value);

	if (strcasestr(text, "dark") || strcasestr(text, "bias") || strcasestr(text, "zero") ||
	    strcasestr(text, "offset"))
		return DARK;

	/* Many programs call every frame a light unless they are told otherwise. */
	return strcasestr(text, "flat") ? FLAT : UNTOLD;
}

static void read_header(struct sweep *sweep, struct frame_file *file, const char *first_name)
{
	struct fits_input in = input_open(file->name, TAKES);
	struct layout layout = read_layout(&in);

	if (!file->number)
		sweep->layout = layout;
	if (memcmp(&layout, &sweep->layout, sizeof(layout)))
		die("%s differs from %s in its size, its outputs or its filter", file->name,
		    first_name);

	file->type = read_type(&in);
	file->seconds = input_exposure(&in);
	if (isnan(file->seconds))
		die("%s tells no exposure: it has neither EXPTIME nor EXPOSURE", file->name);

	sweep_note_temperature(sweep, input_real(&in, "CCD-TEMP"));
	input_close(&in);
}

static void add_files(struct pair *pair, const struct layout *layout, const char *one,
		      const char *other)
{
	struct fits_input in[] = { input_open(one, TAKES), input_open(other, TAKES) };
	static float rows[2][MOST_SIDE];

	for (int y = 0; y < layout->height; y++) {
		input_read(&in[0], y, layout->width, rows[0]);
		input_read(&in[1], y, layout->width, rows[1]);
		pair_add_rows(pair, layout, y, rows[0], rows[1]);
	}

	input_close(&in[0]);
	input_close(&in[1]);
}

static int by_exposure(const void *a, const void *b)
{
	const struct frame_file *one = a, *other = b;

	return (one->seconds > other->seconds) - (one->seconds < other->seconds);
}

static int by_mean(const void *a, const void *b)
{
	const struct frame_file *one = a, *other = b;

	return (one->mean > other->mean) - (one->mean < other->mean);
}

static int by_type_in_order(const void *a, const void *b)
{
	const struct frame_file *one = a, *other = b;

	return (int)one->type - (int)other->type ?: one->number - other->number;
}

/* The darker two of an exposure's files are its darks. */
static void tell_by_brightness(const struct layout *layout, struct frame_file *files, int count)
{
	if (count != FILES_AN_EXPOSURE)
		die("%s and the others have no IMAGETYP of flat or dark, so each exposure needs two of either; %g s has %d files",
		    files->name, files->seconds, count);

	for (int i = 0; i < count; i++) {
		struct pair itself = { };

		add_files(&itself, layout, files[i].name, files[i].name);
		files[i].mean = pair_moments(&itself, 0, ALL_PLACES).mean;
	}

	qsort(files, count, sizeof(*files), by_mean);
	for (int i = 0; i < count; i++)
		files[i].type = i < count / 2 ? DARK : FLAT;
}

static void add_exposure(struct sweep *sweep, struct frame_file *files, int count)
{
	qsort(files, count, sizeof(*files), by_type_in_order);

	for (struct frame_file *file = files; file < files + count; file++) {
		struct pair *pair;

		if (file + 1 == files + count || file[1].type != file->type) {
			caveat("%s has no partner of its type and exposure, and is left out",
			       file->name);
			continue;
		}

		pair = sweep_add_pair(sweep, (file->seconds + file[1].seconds) / 2,
				      file->type == FLAT);
		add_files(pair, &sweep->layout, file->name, file[1].name);

		/* A flat that the ADC has clipped is the same every time. */
		if (!pair->is_flat && !pair_moments(pair, 0, ALL_PLACES).variance)
			die("%s and %s have no noise: they are one frame, or clipped at black",
			    file->name, file[1].name);
		file++;
	}
}

void sweep_read(struct sweep *sweep, char **names, int count)
{
	static struct frame_file files[2 * MOST_PAIRS];
	bool has_darks = false;

	for (int i = 0; i < count; i++) {
		files[i] = (struct frame_file) { .name = names[i], .number = i };
		read_header(sweep, &files[i], names[0]);
		has_darks |= files[i].type == DARK;
	}

	/* Where the darks say what they are, all others have had light. */
	for (int i = 0; has_darks && i < count; i++)
		files[i].type = files[i].type ?: FLAT;

	qsort(files, count, sizeof(*files), by_exposure);

	for (int first = 0, end = 0; first < count; first = end) {
		while (end < count && is_same_exposure(files[first].seconds, files[end].seconds))
			end++;

		if (!has_darks)
			tell_by_brightness(&sweep->layout, files + first, end - first);
		add_exposure(sweep, files + first, end - first);
		progress("files", end, count);
	}
}
