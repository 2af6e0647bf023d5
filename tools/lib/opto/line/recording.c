// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>

#include <lib/opto/formats/filekind.h>

#include "recording.h"

/* No text starts with the first byte of a .npy, so one byte tells them apart on a pipe too. */
static bool starts_as_npy(FILE *stream)
{
	return ungetc(getc(stream), stream) == (u8)NPY_MAGIC[0];
}

int recording_open(struct context *ctx, struct recording *r, const char *name, int first, int last)
{
	struct text_reader *in = &r->csv.text;
	int ret;

	*r = (struct recording) { .ctx = ctx, .first = first, .last = last, .window_given = first };

	ret = refuse_other_kinds(ctx, name, BIT(FILE_LINE_CSV) | BIT(FILE_NPY),
				 "this takes lines from 'linescan capture', as .csv or .npy");
	if (ret)
		return ret;

	ret = text_open(ctx, in, name);
	if (ret)
		return ret;

	r->name = in->name;
	if (!has_extension(name, ".npy") && !starts_as_npy(in->stream))
		return recording_begin_csv(r);

	return npy_take_over(&r->npy, in, 0, &npy_linescan) ?: recording_begin_array(r);
}

int recording_next(struct recording *r, struct scan *scan)
{
	int ret;

	*scan = (struct scan) { .count = r->lines, .celsius = NAN };
	r->is_first = !r->lines;

	ret = r->is_npy ? recording_next_from_npy(r, scan) : recording_next_from_csv(r, scan);
	if (ret < 0)
		return ret;
	if (!ret && !r->lines)
		return ctx_bad_input(r->ctx, "%s has a header but no whole line", r->name);

	r->lines += ret;

	return ret;
}

void recording_close(struct recording *r)
{
	npy_close(&r->npy);
	csv_close(&r->csv);
}

bool scan_has_steps(const struct scan *scan, int first, int last, int step)
{
	for (int i = first; i <= last; i++) {
		float level = scan->level[i];

		if (level < 0 || level > TOP_LEVEL || level != (int)level / step * step)
			return false;
	}

	return true;
}

/* Only a correction gives fractions to linescan's own files. Another array may be a mean. */
bool recording_is_corrected(const struct recording *r, const struct scan *scan)
{
	if (r->is_npy && !r->npy.notes_version)
		return false;

	return !scan_has_steps(scan, r->first, r->last, 1);
}
