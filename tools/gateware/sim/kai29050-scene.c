// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the photodiodes gather: the scene's light through their filters, and their dark current.
 */

#include "kai29050-scene.h"
#include "kai29050-sky.h"
#include "model.h"

#define WHITE_RATE	800000
/* 476 mV in 20 ms, as the data sheet's tests want */
#define FLAT_RATE	700000
#define SKY_RATE	5
#define DARK_BORDER	22
/* A pixel's hash says what it is like: of 2^20 pixels, so many are of each kind. */
#define HOT_PIXELS	2
#define WEAK_PIXELS	2
#define WARM_PIXELS	2000

enum { RED = 1, GREEN = 2, BLUE = 4, WHITE = 7 };

static bool within(int v, int from, int to)
{
	return v >= from && v < to;
}

/*
 * A test chart: a letter F near output a, colour bars, a grey wedge and a disc across the seams,
 * on a gradient. White fills 80 % of the well in 20 ms.
 *
 * Return: the share of white that a pixel behind the colours @passes gets.
 */
static float chart(int x, int y, int passes)
{
	int dx = x - 3600, dy = y - 2000;

	if (within(x, 500, 1900) && within(y, 400, 2600) &&
	    (x < 850 || y < 750 || (x < 1600 && within(y, 1300, 1650))))
		return 1;

	if (within(x, 500, 6100) && within(y, 3100, 3600)) {
		int colour = (x - 500) / 800 + 1;

		return passes == WHITE ? __builtin_popcount(colour) * 0.3f :
		       colour & passes ? 0.9f : 0.05f;
	}
	if (within(x, 500, 6100) && within(y, 3700, 4100))
		return (x - 500) / 400 / 13.0f;

	if (dx * dx + dy * dy < 800 * 800)
		return 0.7f;
	if (within(x, 5000, 6200) && within(y, 400, 1600))
		return (x / 200 + y / 200) % 2 ? 0.9f : 0.03f;

	return 0.15f + x / 60000.0f + y / 90000.0f;
}

/* @stars is their light at this pixel. */
static float light_at(int kind, int x, int y, int passes, float stars)
{
	switch (kind) {
	case CCD_CHART:
		return WHITE_RATE * chart(x, y, passes);
	case CCD_FLAT:
		return FLAT_RATE;
	case CCD_STARS:
		return (SKY_RATE + stars) * sky_vignetting(x, y);
	case CCD_TWILIGHT:
		return FLAT_RATE * sky_vignetting(x, y);
	default:
		return 0;
	}
}

static void gather_light(const struct ccd_scene *scene, int y, float *rate)
{
	static const u8 filters[3][4][4] = {
		[CCD_MONO] = { [0 ... 3] = { WHITE, WHITE, WHITE, WHITE } },
		[CCD_BAYER] = { { RED, GREEN, RED, GREEN }, { GREEN, BLUE, GREEN, BLUE },
				{ RED, GREEN, RED, GREEN }, { GREEN, BLUE, GREEN, BLUE } },
		[CCD_SPARSE] = { { GREEN, WHITE, RED, WHITE }, { WHITE, GREEN, WHITE, RED },
				 { BLUE, WHITE, GREEN, WHITE }, { WHITE, BLUE, WHITE, GREEN } },
	};
	static const float efficiency[] = {
		[RED] = 0.65, [GREEN] = 0.8, [BLUE] = 0.88, [WHITE] = 1
	};
	const u8 *filter = filters[scene->filter % 3][y % 4];
	/* The dark rows are not quite dark. */
	float shield = within(y, DARK_BORDER, CCD_ROWS - DARK_BORDER) ? 1 : 0.01;

	memset(rate, 0, CCD_COLUMNS * sizeof(*rate));
	if (scene->kind == CCD_STARS)
		sky_add_stars(rate, y, scene->drift);

	for (int x = DARK_BORDER; x < CCD_COLUMNS - DARK_BORDER; x++) {
		u32 hash = pixel_hash(x, y);
		int passes = filter[x % 4];
		float light = scene->light * light_at(scene->kind, x, y, passes, rate[x]);

		rate[x] = light * shield * efficiency[passes] * (1 + gaussians[hash % 4096] / 200);
		if (scene->defects && within(hash >> 12, HOT_PIXELS, HOT_PIXELS + WEAK_PIXELS))
			rate[x] /= 2;
	}

	/* A cluster of three by two */
	for (int x = 1000; scene->defects && within(y, 2800, 2802) && x < 1003; x++)
		rate[x] /= 2;

	/* The dark columns are dark, but for those next to the light. */
	memset(rate, 0, DARK_BORDER * sizeof(*rate));
	memset(rate + CCD_COLUMNS - DARK_BORDER, 0, DARK_BORDER * sizeof(*rate));
	rate[DARK_BORDER - 1] = rate[DARK_BORDER] / 50;
	rate[CCD_COLUMNS - DARK_BORDER] = rate[CCD_COLUMNS - DARK_BORDER - 1] / 50;
}

/* A warm pixel has from 10 to 74 times the usual dark current. */
static void add_defects(const struct ccd_scene *scene, int y, float *rate)
{
	for (int x = DARK_BORDER; x < CCD_COLUMNS - DARK_BORDER; x++) {
		u32 kind = pixel_hash(x, y) >> 12;

		if (kind < HOT_PIXELS)
			rate[x] += scene->hot_current;
		else if (kind >= BIT(20) - WARM_PIXELS)
			rate[x] += scene->dark_current * (9 + kind % 65);
	}
}

void ccd_scene_row(const struct ccd_scene *scene, int y, float *rate)
{
	gather_light(scene, y, rate);

	for (int x = 0; x < CCD_COLUMNS; x++)
		rate[x] += scene->dark_current;
	if (scene->defects)
		add_defects(scene, y, rate);
}
