// SPDX-License-Identifier: GPL-2.0-only
/*
 * A room: a floor, a back wall that recedes to the right, a ball at the lower
 * right, and a letter F at the upper left. x is right, y down, z ahead.
 */

#include <math.h>
#include <stdbool.h>

#include "mlx75024-scene.h"

static bool in_letter(double x, double y)
{
	if (x < -0.62 || y < -0.48 || y > 0.22)
		return false;

	return x < -0.50 || (x < -0.15 && y < -0.36) || (x < -0.25 && y > -0.20 && y < -0.08);
}

/* Return: z where the ray (@u, @v, 1) meets the ball, or infinity. */
static double ball(double u, double v)
{
	const double x = 0.42, y = 0.30, z = 1.6, radius = 0.35;
	double a = u * u + v * v + 1, b = u * x + v * y + z;
	double root = b * b - a * (x * x + y * y + z * z - radius * radius);

	return root < 0 ? INFINITY : (b - sqrt(root)) / a;
}

struct surface tof_scene(int x, int y, double wall)
{
	double u = (x - 159.5) / TOF_FOCAL_PIXELS, v = (y - 119.5) / TOF_FOCAL_PIXELS;
	double z = wall ?: 2.6 / (1 - 0.3 * u), reflectivity = 0.8;

	if (!wall && v > 0 && 0.65 / v < z) {
		z = 0.65 / v;
		reflectivity = 0.5;
	}
	if (!wall && ball(u, v) < z) {
		z = ball(u, v);
		reflectivity = 0.9;
	}
	if (!wall && in_letter(1.2 * u, 1.2 * v)) {
		z = 1.2;
		reflectivity = 0.6;
	}

	return (struct surface) { z * sqrt(u * u + v * v + 1), reflectivity };
}
