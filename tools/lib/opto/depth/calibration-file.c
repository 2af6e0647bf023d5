// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A calibration as text: a line for each name with its numbers, in this order. Version 1 has one
 * frequency. Version 2 has two, and so has all lines but the first twice.
 */

#include <stdlib.h>

#include <lib/opto/formats/record.h>

#include "calibration.h"

#define FORMAT		"depthcam-calibration"
#define MAX_SIDE	4096
#define WINDOW_NUMBERS	6
#define EXPECTED_TERMS	"expected sign, offset_mm, harmonics_mm, kelvin and mm_per_kelvin in turn"

static void write_frequency(const struct calibration *c, FILE *stream)
{
	const struct window *w = &c->w;
	const float *pixel = c->pixel;

	fprintf(stream, "frequency_hz %.0f\n", c->hz);
	fprintf(stream, "window %d %d %d %d %d %d\n", w->left, w->top, w->width, w->height,
		w->flip, w->mirror);
	fprintf(stream, "sign %.0f\noffset_mm %.3f\n", c->sign, c->offset);
	fprintf(stream, "harmonics_mm %.3f %.3f %.3f %.3f\n", c->harmonic[0], c->harmonic[1],
		c->harmonic[2], c->harmonic[3]);
	fprintf(stream, "kelvin %.2f\nmm_per_kelvin %.4f\n", c->kelvin, c->per_kelvin);

	for (int y = 0; y < w->height; y++) {
		fputs("row_mm", stream);
		for (int x = 0; x < w->width; x++)
			fprintf(stream, " %.1f", *pixel++);
		fputc('\n', stream);
	}

	/* This last line keeps a file that is cut within its last number from passing. */
	fputs("end\n", stream);
}

void calibration_write(const struct calibration *c, int count, FILE *stream)
{
	fprintf(stream, FORMAT " %d\n", count);

	for (int i = 0; i < count; i++)
		write_frequency(&c[i], stream);
}

static int read_hertz(struct calibration *c, struct text_reader *in)
{
	int ret;

	ret = record_expect(in, "frequency_hz", &c->hz, 1,
			    "expected frequency_hz; is the file cut short?");
	if (ret)
		return ret;
	if (c->hz < 1)
		return record_refuse(in, "expected frequency_hz");

	return 0;
}

static int read_window(struct calibration *c, struct text_reader *in)
{
	const char *expected = "expected window with six numbers";
	double v[WINDOW_NUMBERS];
	int ret;

	ret = record_expect(in, "window", v, WINDOW_NUMBERS, expected);
	if (ret)
		return ret;
	if (v[2] < 1 || v[3] < 1)
		return record_refuse(in, expected);

	for (int i = 0; i < WINDOW_NUMBERS; i++)
		if (v[i] < 0 || v[i] > MAX_SIDE)
			return record_refuse(in, "the window is over 4096 pixels a side");

	c->w = (struct window) { v[0], v[1], v[2], v[3], v[4], v[5] };

	return 0;
}

static int read_shared_terms(struct calibration *c, struct text_reader *in)
{
	const struct {
		const char *name;
		double *values;
		int count;
	} records[] = {
		{ "offset_mm", &c->offset, 1 },
		{ "harmonics_mm", c->harmonic, HARMONICS },
		{ "kelvin", &c->kelvin, 1 },
		{ "mm_per_kelvin", &c->per_kelvin, 1 },
	};
	int ret;

	ret = record_expect(in, "sign", &c->sign, 1, EXPECTED_TERMS);
	if (ret)
		return ret;
	if (fabs(c->sign) != 1)
		return record_refuse(in, EXPECTED_TERMS);

	for (size_t i = 0; !ret && i < ARRAY_SIZE(records); i++)
		ret = record_expect(in, records[i].name, records[i].values, records[i].count,
				    EXPECTED_TERMS);

	return ret;
}

static int read_pixels(struct calibration *c, struct text_reader *in)
{
	double row[MAX_SIDE];
	int ret;

	c->pixel = calloc(vector_round_up(window_pixels(&c->w)), sizeof(*c->pixel));
	if (!c->pixel)
		return ctx_no_memory(in->ctx);

	for (int y = 0; y < c->w.height; y++) {
		ret = record_expect(in, "row_mm", row, c->w.width,
				    "expected row_mm with a number a pixel; is the file cut short?");
		if (ret)
			return ret;

		for (int x = 0; x < c->w.width; x++)
			c->pixel[y * c->w.width + x] = row[x];
	}

	return record_expect(in, "end", NULL, 0, "expected end; is the file cut short?");
}

static int read_frequency(struct calibration *c, struct text_reader *in)
{
	int ret;

	ret = read_hertz(c, in);
	if (ret)
		return ret;

	ret = read_window(c, in);
	if (ret)
		return ret;

	ret = read_shared_terms(c, in);
	if (ret)
		return ret;

	return read_pixels(c, in);
}

int calibration_read(struct calibration c[MAX_CALIBRATIONS], struct text_reader *in)
{
	int version;

	memset(c, 0, MAX_CALIBRATIONS * sizeof(*c));

	version = record_take_version(in, FORMAT, MAX_CALIBRATIONS, "depthcam calibrate");

	for (int i = 0; i < version; i++) {
		int ret = read_frequency(&c[i], in);

		if (ret)
			return ret;
	}

	return version;
}
