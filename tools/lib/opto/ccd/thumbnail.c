// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "levels.h"
#include "rows.h"
#include "thumbnail.h"

/* The array's pixels a side in each of a thumbnail's */
#define SHRINK	8

static int rows_a_cell(const struct image *im)
{
	return max(min(SHRINK / im->pitch, im->shown.height), 1);
}

int thumbnail_width(const struct image *im)
{
	return im->shown.width / SHRINK;
}

int thumbnail_height(const struct image *im)
{
	return im->shown.height / rows_a_cell(im);
}

/* The mean red, green and blue of each square in the row of them that starts at @top */
static int shrink(const struct image *im, int top, float (*cells)[3])
{
	bool grey = image_filter(im) == KAI29050_MONO;
	int width = thumbnail_width(im), counts[3] = { };
	struct row_buffer buffer;

	memset(cells, 0, width * sizeof(*cells));

	for (int y = top; y < top + rows_a_cell(im); y++) {
		const float *row = image_row(im, y, &buffer);

		if (!row)
			return -EIO;

		for (int x = 0; x < SHRINK; x++) {
			char colour[] = { image_colour(im, x, y), '\0' };
			int channel = grey ? 0 : strcspn("RGB", colour);

			if (channel == 3)
				continue;

			counts[channel]++;
			for (int i = 0; i < width; i++)
				cells[i][channel] += row[i * SHRINK + x];
		}
	}

	for (int i = 0; i < width; i++)
		for (int c = 0; c < 3; c++)
			cells[i][c] = grey && c ? cells[i][0] : cells[i][c] / max(counts[c], 1);

	return 0;
}

int thumbnail_make(const struct image *image, float cells[][3])
{
	struct image im = *image;
	const char *no_gains;
	int ret;

	ret = image_subtract_black(&im) ?: image_match_gains(&im, &no_gains);

	for (int y = 0; !ret && y < thumbnail_height(&im); y++)
		ret = shrink(&im, y * rows_a_cell(&im), cells + y * thumbnail_width(&im));

	return ret;
}
