// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The file is text, with a line for each name and its numbers, in this order.
 */

#include <lib/opto/formats/filekind.h>
#include <lib/opto/formats/record.h>

#include "scale.h"

#define FORMAT		"linescan-gauge"
#define VERSION		1
/* The limits of --magnification */
#define MAX_FACTOR	1e6

static void write_row(const struct correction *c, const char *name, const float *values,
		      double unit, FILE *stream)
{
	fputs(name, stream);
	for (int i = c->first; i <= c->last; i++)
		fprintf(stream, " %.5f", c->dead[i] ? 0 : values[i] * unit);
	fputc('\n', stream);
}

void scale_write(const struct scale *scale, const struct correction *c, FILE *stream)
{
	fprintf(stream, FORMAT " %d\nscale %.8g\noffset_um %.3f\nthinnest_pin_um %.3f\n", VERSION,
		scale->factor, scale->offset_um, scale->thinnest_um);

	fprintf(stream, "corrected_pixels %d %d\n", c->active ? c->first : 0,
		c->active ? c->last : 0);
	if (c->active) {
		fprintf(stream, "dark_us %.1f\n", c->dark.us);
		write_row(c, "dark", c->dark.level, 1, stream);
		write_row(c, "dark_per_ms", c->dark.per_us, 1e3, stream);
		write_row(c, "gain", c->gain, 1, stream);
	}

	/* This last line keeps a file that is cut within its last number from passing. */
	fputs("end\n", stream);
}

static int read_number(struct text_reader *in, const char *name, double *value, double lowest,
		       double highest)
{
	char problem[128];
	int ret;

	snprintf(problem, sizeof(problem), "expected %s with a number from %g to %g", name, lowest,
		 highest);
	ret = record_expect(in, name, value, 1, problem);
	if (ret)
		return ret;

	return *value < lowest || *value > highest ? record_refuse(in, problem) : 0;
}

static int read_row(struct text_reader *in, const struct correction *c, const char *name,
		    float *values, double unit, double lowest)
{
	double row[MLX75306_NUM_PIXELS];
	char problem[128];
	int ret;

	snprintf(problem, sizeof(problem), "expected %s with a number from %g to %d for each pixel",
		 name, lowest, TOP_LEVEL);
	ret = record_expect(in, name, row, c->last - c->first + 1, problem);
	if (ret)
		return ret;

	for (int i = c->first; i <= c->last; i++) {
		if (row[i - c->first] < lowest || row[i - c->first] > TOP_LEVEL)
			return record_refuse(in, problem);

		values[i] = row[i - c->first] / unit;
	}

	return 0;
}

static int read_correction(struct text_reader *in, struct correction *c)
{
	static const char expected[] = "expected corrected_pixels with the first and the last";
	double window[2];
	int ret;

	ret = record_expect(in, "corrected_pixels", window, 2, expected);
	if (ret || (!window[0] && !window[1]))
		return ret;

	if (window[0] < MLX75306_FIRST_PIXEL || window[1] > MLX75306_LAST_PIXEL ||
	    window[0] > window[1])
		return record_refuse(in, expected);

	c->active = true;
	c->first = window[0];
	c->last = window[1];

	ret = read_number(in, "dark_us", &c->dark.us, 0, 1e6) ?:
	      read_row(in, c, "dark", c->dark.level, 1, 0) ?:
	      read_row(in, c, "dark_per_ms", c->dark.per_us, 1e3, -TOP_LEVEL) ?:
	      read_row(in, c, "gain", c->gain, 1, 0);

	for (int i = c->first; i <= c->last; i++)
		c->dead[i] = !c->gain[i];

	return ret;
}

int scale_read(struct context *ctx, struct scale *scale, struct correction *c, const char *name)
{
	struct text_reader in = { };
	int ret;

	*c = (struct correction) { .ctx = ctx, .suits_any_time = true };

	ret = refuse_other_kinds(ctx, name, BIT(FILE_GAUGE_SCALE),
				 "--calibration takes what 'linescan calibrate' writes") ?:
	      text_open(ctx, &in, name) ?:
	      record_expect_format(&in, FORMAT, VERSION, "linescan calibrate") ?:
	      read_number(&in, "scale", &scale->factor, 1 / MAX_FACTOR, MAX_FACTOR) ?:
	      read_number(&in, "offset_um", &scale->offset_um, -1e9, 1e9) ?:
	      read_number(&in, "thinnest_pin_um", &scale->thinnest_um, 0, 1e10) ?:
	      read_correction(&in, c) ?:
	      record_expect(&in, "end", NULL, 0, "expected end; is the file cut short?");
	text_close(&in);

	return ret;
}
