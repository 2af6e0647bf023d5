// SPDX-License-Identifier: GPL-2.0-only
/*
 * A field of stars through a telescope. Each square of a grid has one star, somewhere near its
 * middle. Its brightness follows from the square's place, so that a test can know it.
 */

#include <math.h>

#include "kai29050-scene.h"
#include "kai29050-sky.h"
#include "model.h"

/* In pixels: a square's side, how far its star lies from the middle, and a star's size */
#define SQUARE		128
#define JITTER		32
#define SIGMA		1.6f
#define REACH		9

#define BRIGHTEST	1500
#define CORNER_LOSS	0.3f
/* The stars move by this many rows for each column. */
#define DRIFT_SLOPE	0.4f

static void add_star(float *light, int y, int across, int down, float drift)
{
	u32 hash = pixel_hash(across, down);
	float star_x = (across + 0.5f) * SQUARE + JITTER * (hash % 1024 / 512.0f - 1) + drift;
	float star_y = (down + 0.5f) * SQUARE + JITTER * ((hash >> 10) % 1024 / 512.0f - 1) +
		       DRIFT_SLOPE * drift;
	float peak = BRIGHTEST * exp2f(((3 * across + 5 * down) & 7) / -4.0f) /
		     (2 * (float)M_PI * SIGMA * SIGMA);

	if (fabsf(y - star_y) > REACH)
		return;

	for (int x = max((int)star_x - REACH, 0); x <= star_x + REACH && x < CCD_COLUMNS; x++) {
		float distance = hypotf(x - star_x, y - star_y) / SIGMA;

		light[x] += peak * expf(-distance * distance / 2);
	}
}

void sky_add_stars(float *light, int y, float drift)
{
	int down = floorf((y - DRIFT_SLOPE * drift) / SQUARE), first = floorf(-drift / SQUARE);

	for (int across = first; across <= first + CCD_COLUMNS / SQUARE + 1; across++)
		add_star(light, y, across, down, drift);
}

float sky_vignetting(int x, int y)
{
	const float half_width = CCD_COLUMNS / 2, half_height = CCD_ROWS / 2;
	float dx = x - half_width, dy = y - half_height;

	return 1 - CORNER_LOSS * (dx * dx + dy * dy) /
		   (half_width * half_width + half_height * half_height);
}
