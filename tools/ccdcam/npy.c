// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli/caveat.h>
#include <lib/cli/library.h>

#include "npy.h"
#include "rows.h"

/* Return: the number of @name, which is among the @names. */
static int code_of(const char *name, const char * const *names)
{
	int code = 0;

	while (strcmp(names[code], name))
		code++;

	return code;
}

static void write_notes(const struct opto_image *im, struct outfile *out)
{
	static const char * const outputs[] = { KAI29050_OUTPUT_NAMES };
	static const char * const filters[] = { KAI29050_COLOUR_NAMES };
	double celsius = im->stamp->temperature_c;
	char first[NPY_NOTE_SIZE];

	/* Only grade reads the notes, so an image that it cannot take stays a plain array. */
	if (!is_whole_array(im->array.width, im->array.height, false))
		return;

	fputs(npy_format_first_note(&npy_ccdcam, first), out->stream);
	fprintf(out->stream, "exposure_s %.9g\n", im->stamp->integration_s);
	fprintf(out->stream, "stalled_s %.9g\n", im->stalled_s);
	fprintf(out->stream, "outputs %d\n", code_of(im->outputs, outputs));
	fprintf(out->stream, "filter %d\n", code_of(im->filter, filters));
	fprintf(out->stream, "repaired %d\n", !!im->is_repaired);
	fprintf(out->stream, "kelvin %.3f\nend\n", isnan(celsius) ? 0 : celsius + 273.15);
}

void npy_write_image(const struct opto_image *im, struct outfile *out)
{
	const struct npy_shape shape = {
		im->is_signed ? "f4" : "u2", 2, { im->height, im->width },
	};
	const struct row_format format = { .pixel_size = im->pixel_size };
	char header[NPY_HEADER_SIZE];

	npy_format_header(&shape, header);
	outfile_write(out, header, sizeof(header));
	write_rows(im, &format, out);
	write_notes(im, out);
}

static int take_code(struct npy_file *npy, const char *name, int highest)
{
	double code;

	or_die(npy_take_note(npy, name, &code, 1));
	if (code < 0 || code > highest)
		or_die(npy_bad_note(npy, name));

	return code;
}

static void read_notes(struct array *array, struct npy_file *npy)
{
	double kelvin = 0;

	or_die(npy_take_note(npy, "exposure_s", &array->exposure_s, 1));
	or_die(npy_take_note(npy, "stalled_s", &array->stalled_s, 1));
	array->outputs = take_code(npy, "outputs", KAI29050_RIGHT | KAI29050_TOP);
	array->filter = take_code(npy, "filter", KAI29050_SPARSE);
	array->repaired = take_code(npy, "repaired", 1);
	if (npy->notes_version >= 2)
		or_die(npy_take_note(npy, "kelvin", &kelvin, 1));
	array->celsius = kelvin ? kelvin - 273.15 : NAN;
	or_die(npy_take_note(npy, "end", NULL, 0));
}

void npy_read_array(struct array *array)
{
	const struct npy_header *h;
	struct npy_file npy;

	or_die(npy_open(tool_context(), &npy, array->name, &npy_ccdcam));
	or_die(npy_require_whole(&npy));
	if (npy.layout.next_at < npy.size)
		caveat("%s holds several arrays, and only the first is used", array->name);
	if (npy.notes_version)
		read_notes(array, &npy);

	h = &npy.header;
	if (h->dimensions != 2 || !is_whole_array(h->shape[1], h->shape[0], npy.notes_version))
		die(WRONG_SHAPE, array->name);

	for (size_t y = 0; y < KAI29050_HEIGHT; y++)
		or_die(npy_read(&npy, y * h->shape[1], KAI29050_WIDTH,
				array->pixels + y * KAI29050_WIDTH));

	npy_close(&npy);
}
