// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/cli.h>
#include <lib/cli/picture.h>
#include <opto/seg7-text.h>

#include "colour.h"

#define MAX_MM		UINT16_MAX
#define MIN_WIDTH	480
#define BAR_ROWS	18
#define LABEL_ROWS	24
/* A label's digit, and the space after it */
#define DIGIT_WIDTH	12
#define LABELS		5

static const char *range;

const struct opt colour_options[] = {
	{ "range", 0, "NEAR,FAR", "of the colours (default: to fit)", .string = &range },
	{ }
};

struct colour_scale colour_scale(const struct opto_depth *p)
{
	static u32 histogram[MAX_MM + 1];
	struct colour_scale scale = { };
	size_t valid, below = 0;
	double metres[2];
	const struct opt opt = { .metres = metres, .max = MAX_MM / 1e3 };

	if (range &&
	    (parse_values("--range", &opt, range, 2) != 2 || metres[1] < metres[0] + 0.002))
		die_usage("--range takes two distances, the nearer first");
	if (range)
		return (struct colour_scale) { lrint(metres[0] * 1000), lrint(metres[1] * 1000) };

	memset(histogram, 0, sizeof(histogram));
	for (size_t i = 0; i < depth_pixels(p); i++)
		histogram[p->mm[i]]++;
	valid = depth_pixels(p) - histogram[0];

	/* All but a hundredth at each end, to round figures */
	for (int mm = 1; mm <= MAX_MM && below * 100.0 < valid * 99.0; mm++) {
		if (below * 100.0 <= valid)
			scale.near = mm / 100 * 100;
		below += histogram[mm];
		scale.far = mm;
	}
	scale.far = scale.near + ((scale.far - scale.near) / 200 + 1) * 200;

	return scale;
}

void colour_of(struct colour_scale scale, int mm, u8 *rgb)
{
	static const u8 stops[][3] = {
		{ 200, 30, 20 }, { 250, 140, 20 }, { 240, 230, 60 }, { 60, 200, 110 },
		{ 40, 150, 230 }, { 50, 50, 170 },
	};
	float at = clamp((float)(mm - scale.near) / (scale.far - scale.near), 0.0f, 0.9999f) * 5;
	const u8 *from = stops[(int)at], *to = stops[(int)at + 1];

	for (int i = 0; i < 3; i++)
		rgb[i] = mm ? from[i] + (to[i] - from[i]) * (at - (int)at) : 0;
}

/* Seven-segment digits need no font beyond the kernel's table. */
static void draw_label(u8 *row, int y, int left, const char *text)
{
	static const struct { u8 x0, y0, x1, y1; } segments[] = {
		{ 0, 4, 8, 6 }, { 6, 4, 8, 13 }, { 6, 11, 8, 20 }, { 0, 18, 8, 20 },
		{ 0, 11, 2, 20 }, { 0, 4, 2, 13 }, { 0, 11, 8, 13 },
	};
	static const SEG7_DEFAULT_MAP(font);

	for (; *text; text++, left += DIGIT_WIDTH)
		for (size_t i = 0; i < ARRAY_SIZE(segments); i++)
			if (font.table[(int)*text] & BIT(i) && y >= segments[i].y0 &&
			    y < segments[i].y1)
				memset(row + 3 * (left + segments[i].x0), 255,
				       3 * (segments[i].x1 - segments[i].x0));
}

void write_preview(const struct opto_depth *p, struct colour_scale scale, struct outfile *out)
{
	int zoom = DIV_ROUND_UP(MIN_WIDTH, p->width), width = zoom * p->width;
	int height = zoom * p->height;
	struct picture *png =
		picture_begin(out, PICTURE_RGB8, width, height + BAR_ROWS + LABEL_ROWS);
	int span = scale.far - scale.near;
	u8 *row = xcalloc(width, 3);
	char text[16];

	for (int y = 0; y < height + BAR_ROWS; y++) {
		for (int x = 0; x < width; x++)
			colour_of(scale,
				  y < height ? p->mm[(size_t)(y / zoom) * p->width + x / zoom] :
				  y < height + 4 ? 0 :
						   scale.near + 1 + (s64)span * x / width,
				  row + 3 * x);
		picture_row(png, row);
	}

	for (int y = 0; y < LABEL_ROWS; y++) {
		memset(row, 0, 3 * width);
		for (int i = 0; i < LABELS; i++) {
			int len = sprintf(text, "%d", scale.near + span * i / (LABELS - 1));

			draw_label(row, y, 2 + (width - len * DIGIT_WIDTH) * i / (LABELS - 1),
				   text);
		}
		picture_row(png, row);
	}

	picture_end(png);
	free(row);
}
