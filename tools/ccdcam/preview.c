// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/cli.h>
#include <lib/cli/picture.h>
#include <lib/opto/base/median.h>
#include <lib/opto/ccd/levels.h>

#include "preview.h"
#include "rows.h"

#define MAX_WIDTH	(KAI29050_WIDTH / PREVIEW_SHRINK)
/* So that a dark frame shows as dark, not as its noise */
#define MIN_SPAN	50

/* The mean red, green and blue of each square in @rows from @top */
static void shrink(const struct image *im, int top, int rows, float (*cells)[3])
{
	bool grey = image_filter(im) == KAI29050_MONO;
	struct row_buffer buffer;
	int width = im->shown.width / PREVIEW_SHRINK, counts[3] = { };

	for (int y = top; y < top + rows; y++) {
		const float *row = row_or_die(im, y, &buffer);

		for (int x = 0; x < PREVIEW_SHRINK; x++) {
			int channel = grey ? 0 :
					     strcspn("RGB", (char[]) { image_colour(im, x, y), 0 });

			if (channel == 3)
				continue;
			counts[channel]++;
			for (int i = 0; i < width; i++)
				cells[i][channel] += row[i * PREVIEW_SHRINK + x];
		}
	}

	for (int i = 0; i < width; i++)
		for (int c = 0; c < 3; c++)
			cells[i][c] = grey && c ? cells[i][0] : cells[i][c] / max(counts[c], 1);
}

void write_preview(const struct image *image, struct outfile *out)
{
	struct image im = *image;
	/* Overscan is left out. */
	struct box view = image->shown;
	int rows = clamp(PREVIEW_SHRINK / im.pitch, 1, view.height);
	int width = view.width / PREVIEW_SHRINK, height = view.height / rows, n = 0;
	float (*cells)[3] = xcalloc(width * height, sizeof(*cells)), *sample, lo, span;
	struct picture *png = picture_begin(out, PICTURE_RGB8, width, height);
	u8 row[MAX_WIDTH][3];
	const char *no_gains;

	or_die(image_subtract_black(&im));
	or_die(image_match_gains(&im, &no_gains));
	for (int y = 0; y < height; y++)
		shrink(&im, y * rows, rows, cells + y * width);

	sample = xcalloc(width * height, sizeof(*sample));
	for (int i = 0; i < width * height; i += 7, n++)
		sample[n] = cells[i][n % 3];
	lo = select_rank(sample, n, n / 200);
	span = max(select_rank(sample, n, n - 1 - n / 500) - lo, MIN_SPAN);

	for (int y = 0; y < height; y++) {
		for (int i = 0; i < 3 * width; i++) {
			float level = (cells[y * width + i / 3][i % 3] - lo) / span;

			row[i / 3][i % 3] = 255 * sqrtf(clamp(level, 0.0f, 1.0f));
		}
		picture_row(png, row);
	}

	picture_end(png);
	free(sample);
	free(cells);
}
