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

/* A pixel at an edge sees two surfaces. Each one's reflectivity is times its share of the pixel. */
struct view {
	struct surface near, far;
};

/* A wall that is square to the axis, at @metres along it; or, if those are 0, the room */
struct backdrop {
	double metres, reflectivity;
};

/* A square card that faces the camera. Its middle is @right of the axis. All is in metres. */
struct card {
	double metres, side, right;
};

struct view tof_view(int x, int y, struct backdrop backdrop);

/* Return: the share of the pixel that the @card covers; and in @seen, the card as it does so. */
float tof_card(int x, int y, struct card card, struct surface *seen);

#endif
