// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli/caveat.h>

#include "npy.h"
#include "rows.h"

static void write_notes(const struct image *im, struct outfile *out)
{
	const struct frame *frame = im->frame;
	char first[NPY_NOTE_SIZE];

	/* Only grade reads the notes, so an image that it cannot take stays a plain array. */
	if (!is_whole_array(im->shown.width, im->shown.height, false))
		return;

	fputs(npy_format_first_note(&npy_ccdcam, first), out->stream);
	fprintf(out->stream, "exposure_s %.9g\n", image_exposure(frame));
	fprintf(out->stream, "stalled_s %.9g\n",
		frame_seconds(frame, frame->trailer.stalled_ticks));
	fprintf(out->stream, "outputs %u\n", frame->set[KAI29050_SET_OUTPUTS]);
	fprintf(out->stream, "filter %d\n", image_filter(im));
	fprintf(out->stream, "repaired %d\n", !!im->defects);
	fprintf(out->stream, "kelvin %.3f\nend\n", frame->set[KAI29050_SET_MILLIKELVIN] / 1e3);
}

void npy_write_image(struct image *im, struct outfile *out)
{
	const struct npy_shape shape = {
		im->corrected ? "f4" : "u2", 2, { im->height, im->width },
	};
	const struct row_format format = { .pixel_size = image_pixel_size(im) };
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
