/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A pinhole with OpenCV's distortion, and the way back from a pixel to its ray.
 */
#ifndef LIBOPTO_DEPTH_LENS_H
#define LIBOPTO_DEPTH_LENS_H

#include <opto/types.h>

/*
 * The distortion's coefficients, in OpenCV's order. K4 to K6 divide, in its rational model;
 * S1 to S4 are its thin prism.
 */
enum {
	LENS_K1, LENS_K2, LENS_P1, LENS_P2, LENS_K3, LENS_K4, LENS_K5, LENS_K6,
	LENS_S1, LENS_S2, LENS_S3, LENS_S4, LENS_TILT_X, LENS_TILT_Y,
	LENS_COEFFICIENTS
};

/* Samples of the radial distortion, out to 85 degrees from the axis */
#define LENS_SAMPLES	240

struct lens {
	/* The focal lengths and the centre, in pixels */
	double fx, fy, cx, cy;
	/* The two tilts must be 0. */
	double distortion[LENS_COEFFICIENTS];

	/* From lens_prepare(): the distorted radius at even steps, for as long as it rises */
	double radius[LENS_SAMPLES];
	int rising;
};

void lens_prepare(struct lens *lens);

/*
 * The unit vector along which the pixel (@x, @y) looks: x right, y down, z ahead.
 * Return: false, with a zero vector, if the distortion takes no ray to that pixel.
 */
bool lens_ray(const struct lens *lens, double x, double y, float *ray);

#endif
