// SPDX-License-Identifier: GPL-2.0-only
/*
 * A room: a floor, a back wall that recedes to the right, a ball at the lower
 * right, and a letter F at the upper left. x is right, y down, z ahead.
 */

#include <math.h>

#include <opto/types.h>

#include "mlx75024-scene.h"

/* A pixel at an edge is looked at in so many places across and down. */
#define SUBPIXELS		8
/* Places of one pixel that are further apart than this, in metres, lie on different surfaces. */
#define EDGE			0.1f
#define CARD_REFLECTIVITY	0.9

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

static double across(double x)
{
	return (x - 159.5) / TOF_FOCAL_PIXELS;
}

static double down(double y)
{
	return (y - 119.5) / TOF_FOCAL_PIXELS;
}

static struct surface at_depth(double x, double y, double z, double reflectivity)
{
	double u = across(x), v = down(y);

	return (struct surface) { z * sqrt(u * u + v * v + 1), reflectivity };
}

static struct surface room(double x, double y)
{
	double u = across(x), v = down(y), z = 2.6 / (1 - 0.3 * u), reflectivity = 0.8;

	if (v > 0 && 0.65 / v < z) {
		z = 0.65 / v;
		reflectivity = 0.5;
	}
	if (ball(u, v) < z) {
		z = ball(u, v);
		reflectivity = 0.9;
	}
	if (in_letter(1.2 * u, 1.2 * v)) {
		z = 1.2;
		reflectivity = 0.6;
	}

	return at_depth(x, y, z, reflectivity);
}

static struct view view_of_edge(int x, int y, float between)
{
	struct view view = { };

	for (int i = 0; i < SUBPIXELS * SUBPIXELS; i++) {
		struct surface s = room(x - 0.5 + (i % SUBPIXELS + 0.5) / SUBPIXELS,
					y - 0.5 + (i / SUBPIXELS + 0.5) / SUBPIXELS);
		struct surface *part = s.distance < between ? &view.near : &view.far;
		float share = s.reflectivity / (SUBPIXELS * SUBPIXELS);

		part->reflectivity += share;
		part->distance += (s.distance - part->distance) * share / part->reflectivity;
	}

	return view;
}

struct view tof_view(int x, int y, struct backdrop backdrop)
{
	float nearest = INFINITY, farthest = 0;

	if (backdrop.metres)
		return (struct view) {
			.far = at_depth(x, y, backdrop.metres, backdrop.reflectivity),
		};

	for (int corner = 0; corner < 4; corner++) {
		float distance = room(x - 0.5 + corner % 2, y - 0.5 + corner / 2).distance;

		nearest = min(nearest, distance);
		farthest = max(farthest, distance);
	}

	if (farthest - nearest > EDGE)
		return view_of_edge(x, y, (nearest + farthest) / 2);

	return (struct view) { .far = room(x, y) };
}

/* Return: how much of a pixel lies within @half of a place that is @off from it, all in pixels. */
static double overlap(double off, double half)
{
	return max(min(off + 0.5, half) - max(off - 0.5, -half), 0.0);
}

float tof_card(int x, int y, struct card card, struct surface *seen)
{
	double pixels_a_metre = TOF_FOCAL_PIXELS / card.metres;
	double half = card.side / 2 * pixels_a_metre;
	double share = overlap(x - 159.5 - card.right * pixels_a_metre, half) *
		       overlap(y - 119.5, half);

	if (share)
		*seen = at_depth(x, y, card.metres, CARD_REFLECTIVITY * share);

	return share;
}
