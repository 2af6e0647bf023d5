/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SIM_KAI29050_SKY_H
#define SIM_KAI29050_SKY_H

/* Add the stars' electrons a second to the row @y, before any vignetting. */
void sky_add_stars(float *light, int y, float drift);

/* Return: the share of the light that the telescope lets through to a pixel. */
float sky_vignetting(int x, int y);

#endif
