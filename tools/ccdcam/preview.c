// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/picture.h>
#include <lib/opto/base/median.h>

#include "preview.h"

/* So that a dark frame shows as dark, not as its noise */
#define MIN_SPAN	50

void write_preview(const struct opto_image *image, struct outfile *out)
{
	int width = image->thumbnail_width, height = image->thumbnail_height, n = 0;
	float (*cells)[3] = xcalloc(width * height, sizeof(*cells)), *sample, lo, span;
	struct picture *png = picture_begin(out, PICTURE_RGB8, width, height);
	u8 (*row)[3] = xcalloc(width, sizeof(*row));

	checked(opto_copy_thumbnail(device(), *cells, sizeof(*cells) * width * height));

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
	free(row);
	free(sample);
	free(cells);
}
