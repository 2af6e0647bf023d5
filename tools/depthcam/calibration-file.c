// SPDX-License-Identifier: GPL-2.0-only
/*
 * A calibration as text: a line for each name with its numbers, in this order.
 */

#include <math.h>
#include <stdlib.h>

#include <lib/cli.h>
#include <lib/record.h>

#include "calibration.h"

#define VERSION		1
#define MAX_SIDE	4096

void calibration_write(const struct calibration *c, struct outfile *out)
{
	const struct window *w = &c->w;
	const float *pixel = c->pixel;
	FILE *f = out->stream;

	fprintf(f, "depthcam-calibration %d\nfrequency_hz %.0f\n", VERSION, c->hz);
	fprintf(f, "window %d %d %d %d %d %d\n", w->left, w->top, w->width, w->height, w->flip,
		w->mirror);
	fprintf(f, "sign %.0f\noffset_mm %.3f\n", c->sign, c->offset);
	fprintf(f, "harmonics_mm %.3f %.3f %.3f %.3f\n", c->harmonic[0], c->harmonic[1],
		c->harmonic[2], c->harmonic[3]);
	fprintf(f, "kelvin %.2f\nmm_per_kelvin %.4f\n", c->kelvin, c->per_kelvin);

	for (int y = 0; y < w->height; y++) {
		fputs("row_mm", f);
		for (int x = 0; x < w->width; x++)
			fprintf(f, " %.1f", *pixel++);
		fputc('\n', f);
	}
	/* So that a file cut within its last number does not pass */
	fputs("end\n", f);
}

const char *calibration_read(struct calibration *c, struct text_reader *in)
{
	double v[MAX_SIDE];

	*c = (struct calibration) { };
	if (!record_take(in, "depthcam-calibration", v, 1))
		return "this is no calibration file; 'depthcam calibrate' makes one";
	if (v[0] != VERSION)
		return "this version is unknown; update depthcam";

	if (!record_take(in, "frequency_hz", &c->hz, 1) || c->hz < 1)
		return "expected frequency_hz";
	if (!record_take(in, "window", v, 6) || v[2] < 1 || v[3] < 1)
		return "expected window with six numbers";
	for (int i = 0; i < 6; i++)
		if (v[i] < 0 || v[i] > MAX_SIDE)
			return "the window is over 4096 pixels a side";
	c->w = (struct window) { v[0], v[1], v[2], v[3], v[4], v[5] };

	if (!record_take(in, "sign", &c->sign, 1) || fabs(c->sign) != 1 ||
	    !record_take(in, "offset_mm", &c->offset, 1) ||
	    !record_take(in, "harmonics_mm", c->harmonic, HARMONICS) ||
	    !record_take(in, "kelvin", &c->kelvin, 1) ||
	    !record_take(in, "mm_per_kelvin", &c->per_kelvin, 1))
		return "expected sign, offset_mm, harmonics_mm, kelvin and mm_per_kelvin in turn";

	c->pixel = xcalloc(c->w.width * c->w.height, sizeof(*c->pixel));
	for (int y = 0; y < c->w.height; y++) {
		if (!record_take(in, "row_mm", v, c->w.width))
			return "expected row_mm with a number a pixel; is the file cut short?";
		for (int x = 0; x < c->w.width; x++)
			c->pixel[y * c->w.width + x] = v[x];
	}

	return record_take(in, "end", v, 0) ? NULL : "expected end; is the file cut short?";
}
