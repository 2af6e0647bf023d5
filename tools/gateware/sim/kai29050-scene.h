/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SIM_KAI29050_SCENE_H
#define SIM_KAI29050_SCENE_H

#include <stdbool.h>

#define CCD_COLUMNS	6644
#define CCD_ROWS	4452

enum { CCD_CHART, CCD_DARK, CCD_FLAT, CCD_STARS, CCD_TWILIGHT };
enum { CCD_MONO, CCD_BAYER, CCD_SPARSE };

struct ccd_scene {
	int kind, filter;
	bool defects;
	/* Times the scene's usual light */
	float light;
	/* Of a typical photodiode, in electrons a second; and of a hot one, beyond that */
	float dark_current, hot_current;
	/* How far the stars have moved along the rows, in pixels */
	float drift;
};

/* Electrons a second in each photodiode of row @y; (0, 0) is the corner of output a. */
void ccd_scene_row(const struct ccd_scene *scene, int y, float *rate);

#endif
