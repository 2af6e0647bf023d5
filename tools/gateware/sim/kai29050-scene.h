/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SIM_KAI29050_SCENE_H
#define SIM_KAI29050_SCENE_H

#include <stdbool.h>

#define CCD_COLUMNS	6644
#define CCD_ROWS	4452

enum { CCD_CHART, CCD_DARK, CCD_FLAT };
enum { CCD_MONO, CCD_BAYER, CCD_SPARSE };

struct ccd_scene {
	int kind, filter;
	bool defects;
};

/* Electrons a second in each photodiode of row @y; (0, 0) is the corner of output a. */
void ccd_scene_row(const struct ccd_scene *scene, int y, float *rate);

#endif
