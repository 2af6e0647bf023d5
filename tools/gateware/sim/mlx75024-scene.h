/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SIM_MLX75024_SCENE_H
#define SIM_MLX75024_SCENE_H

/* A pinhole lens, centred on the array */
#define TOF_FOCAL_PIXELS	260.0

struct surface {
	/* Along the pixel's ray, in metres */
	float distance;
	float reflectivity;
};

/* What the pixel sees: a wall square to the axis at @wall metres or, if 0, the room */
struct surface tof_scene(int x, int y, double wall);

#endif
