// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * Lines from a .npy file.
 */

#include "recording.h"

#define NO_ROW		UINT64_MAX

static int npy_width(const struct recording *r)
{
	return r->npy.header.shape[r->npy.header.dimensions - 1];
}

/* A note "from_line" starts a run, after lost lines or with another integration. */
static int find_next_run(struct recording *r)
{
	enum { ROW, COUNT, INTEGRATION, FIELDS };
	double v[FIELDS];
	int ret;

	r->next_run.row = NO_ROW;

	/* Notes that are cut short do not tell how long the present run lasts. */
	if (npy_notes_are_over(&r->npy)) {
		r->run.integration_us = 0;
		return 0;
	}

	ret = npy_take_note_or_end(&r->npy, "from_line", v, FIELDS);
	if (ret <= 0)
		return ret;

	if (v[ROW] < r->row || v[COUNT] < 0 || v[COUNT] > MAX_LINE_COUNT || v[INTEGRATION] < 0)
		return npy_bad_note(&r->npy, "from_line");

	r->next_run = (struct line_run) { v[ROW], v[COUNT], v[INTEGRATION] };

	return 0;
}

static int read_notes(struct recording *r)
{
	double first;
	int ret;

	ret = npy_take_note(&r->npy, "first_pixel", &first, 1);
	if (ret)
		return ret;

	if (first < MLX75306_FIRST_PIXEL || first + npy_width(r) - 1 > MLX75306_LAST_PIXEL)
		return npy_bad_note(&r->npy, "first_pixel");
	r->npy_first = first;

	if (npy_notes_are_over(&r->npy))
		return 0;

	ret = npy_take_note(&r->npy, "integration_us", &r->run.integration_us, 1);
	if (ret)
		return ret;

	return find_next_run(r);
}

static int find_npy_first(struct recording *r)
{
	int width = npy_width(r);

	if (r->npy.layout.notes_are_cut)
		ctx_caveat(r->ctx, "%s is cut short in the notes after its lines", r->name);

	if (r->npy.notes_version && !npy_notes_are_over(&r->npy))
		return read_notes(r);

	if (width == MLX75306_ACTIVE_PIXELS)
		r->npy_first = MLX75306_FIRST_PIXEL;
	else if (r->window_given && width == r->last - r->first + 1)
		r->npy_first = r->first;
	else
		return ctx_bad_input(r->ctx,
				     "%s does not tell which %d pixels it has; give the --window of its capture",
				     r->name, width);

	return 0;
}

/* Begin the array that r->npy has moved to. */
int recording_begin_array(struct recording *r)
{
	const struct npy_header *header = &r->npy.header;
	int npy_last, ret;

	r->is_npy = true;
	r->row = 0;
	r->run = (struct line_run) { };
	r->next_run.row = NO_ROW;

	if (header->dimensions < 1 || header->dimensions > 2 ||
	    npy_width(r) > MLX75306_ACTIVE_PIXELS)
		return ctx_bad_input(r->ctx,
				     "%s has the wrong shape: it must be lines by pixels, of which there are at most %d",
				     r->name, MLX75306_ACTIVE_PIXELS);

	if (header->dimensions == 2)
		npy_keep_whole_items(&r->npy, "lines");

	ret = npy_require_whole(&r->npy);
	if (ret)
		return ret;

	ret = find_npy_first(r);
	if (ret)
		return ret;

	npy_last = r->npy_first + npy_width(r) - 1;
	if (!r->window_given) {
		r->first = r->npy_first;
		r->last = npy_last;
	}

	if (r->first < r->npy_first || r->last > npy_last)
		return ctx_bad_input(r->ctx,
				     "%s has the pixels %d-%d: record it with a window of at least %d-%d",
				     r->name, r->npy_first, npy_last, r->first, r->last);

	return 0;
}

/* Return: 1 if the present array has a further row, 0 at the file's end, or an error. */
static int find_row(struct recording *r)
{
	int ret;

	while (r->row * npy_width(r) == r->npy.header.count) {
		ret = npy_next_array(&r->npy);
		if (ret <= 0)
			return ret;

		recording_starts_anew(r);
		ret = recording_begin_array(r);
		if (ret)
			return ret;
	}

	return 1;
}

int recording_next_from_npy(struct recording *r, struct scan *scan)
{
	int ret;

	ret = find_row(r);
	if (ret <= 0)
		return ret;

	ret = npy_read(&r->npy, r->row * npy_width(r) + r->first - r->npy_first,
		       r->last - r->first + 1, scan->level + r->first);
	if (ret)
		return ret;

	for (int i = r->first; i <= r->last; i++)
		if (scan->level[i] < lowest_level(r) || scan->level[i] > highest_level(r))
			return ctx_bad_input(r->ctx,
					     "%s: row %llu: pixel %d is %g, and not from %g to %g",
					     r->name, r->lines, i, scan->level[i], lowest_level(r),
					     highest_level(r));

	if (r->row++ == r->next_run.row) {
		r->run = r->next_run;
		ret = find_next_run(r);
		if (ret)
			return ret;
	}

	scan->count = r->run.count++;
	scan->integration_us = r->run.integration_us;

	return 1;
}
