/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef GATEWARE_CCD_FIXTURE_H
#define GATEWARE_CCD_FIXTURE_H

#include <math.h>

#include <gateware/sim/kai29050-scene.h>

#include "fixture.h"

static int set_up(void **state)
{
	b = bench_create(OPTO_SENSOR_KAI29050);
	*knob(b, "noise") = 0;
	*knob(b, "output_mismatch") = 0;
	*knob(b, "nonlinearity") = 0;

	return 0;
}

static inline void band(int first, int rows)
{
	b->want[KAI29050_FIRST_ROW] = first;
	b->want[KAI29050_ROWS] = rows;
}

static inline void sensor_edges(u32 rise_ns, u32 fall_ns)
{
	*knob(b, "rise_ns") = rise_ns;
	*knob(b, "fall_ns") = fall_ns;
}

/* The table then has the steps of its text, each at its minimum. */
static inline void without_edges(void)
{
	sensor_edges(0, 0);
	bench_edges(b, 0);
}

/* Return: the pixels that are not the scene's, overscan included. */
static inline size_t wrong_pixels(const struct frame *frame)
{
	const struct ccd_scene scene = {
		CCD_CHART, *knob(b, "filter"), .defects = true, .light = 1, .hot_current = 12000,
	};
	float seconds = image_exposure(frame), rate[CCD_COLUMNS];
	struct row_buffer buffer;
	struct image im;
	size_t wrong = 0;

	image_init(&im, frame);
	for (int y = 0; y < im.height; y++) {
		const u16 *row = image_row(&im, y, &buffer);
		float electrons[IMAGE_MAX_WIDTH] = { };

		for (int k = 0; y < im.halves * im.lines && k < im.binning; k++) {
			ccd_scene_row(&scene, im.first_row + y * im.pitch + k, rate);
			for (int x = 0; x < im.sides * im.columns; x++)
				electrons[x] += min(rate[im.first_column + x] * seconds, 20000.0f);
		}
		for (int x = 0; x < im.width; x++)
			wrong += fabs(row[x] - min(500 + electrons[x] * 0.68, 16383.0)) > 0.51;
	}

	return wrong;
}

#endif
