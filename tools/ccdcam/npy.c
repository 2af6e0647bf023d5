// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli.h>

#include "npy.h"

void npy_write_notes(const struct image *im, struct outfile *out)
{
	const struct frame *frame = im->frame;
	struct box shown = box_overlap(im->view, image_window(im));

	/* Only grade reads the notes, so an image that it cannot take stays a plain array. */
	if (!is_whole_array(shown.width, shown.height, false))
		return;

	npy_begin_notes(out, "ccdcam");
	fprintf(out->stream, "exposure_s %.9g\n", image_exposure(frame));
	fprintf(out->stream, "stalled_s %.9g\n",
		frame_seconds(frame, frame->trailer->stalled_ticks));
	fprintf(out->stream, "outputs %u\n", frame->set[KAI29050_SET_OUTPUTS]);
	fprintf(out->stream, "filter %d\n", image_filter(im));
	fprintf(out->stream, "repaired %d\nend\n", !!im->defects);
}

static int take_code(struct text_reader *notes, const char *name, int highest)
{
	double code;

	npy_take_note(notes, name, &code, 1);
	if (code < 0 || code > highest)
		npy_die_of_notes(notes, name);

	return code;
}

static void read_notes(struct array *array, struct text_reader *notes)
{
	npy_take_note(notes, "exposure_s", &array->exposure_s, 1);
	npy_take_note(notes, "stalled_s", &array->stalled_s, 1);
	array->outputs = take_code(notes, "outputs", KAI29050_RIGHT | KAI29050_TOP);
	array->filter = take_code(notes, "filter", KAI29050_SPARSE);
	array->repaired = take_code(notes, "repaired", 1);
	npy_take_note(notes, "end", NULL, 0);
	text_close(notes);
}

void npy_read_array(struct array *array)
{
	static struct npy_array npy;
	struct text_reader notes;
	bool ours = npy_load(array->name, "ccdcam", &npy, &notes);

	if (ours)
		read_notes(array, &notes);
	if (npy.dimensions != 2 || !is_whole_array(npy.shape[1], npy.shape[0], ours))
		die(WRONG_SHAPE, array->name);

	for (size_t y = 0; y < KAI29050_HEIGHT; y++)
		memcpy(array->pixels + y * KAI29050_WIDTH, npy.values + y * npy.shape[1],
		       KAI29050_WIDTH * sizeof(*npy.values));
	free(npy.values);
}
