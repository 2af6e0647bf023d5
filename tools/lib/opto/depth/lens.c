// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A fitted distortion holds only as far out as the calibration target went. Beyond that
 * its polynomial may turn back, so that outer pixels have no ray, or have only one from the
 * far side of the turn. A ray therefore counts only if it lies before the turn and
 * projects onto its pixel again.
 */

#include <math.h>

#include "lens.h"

#define SAMPLE_STEP		0.05
#define MAX_ITERATIONS		30
#define TOLERANCE_PIXELS	0.00001
/* The step over which the distortion's derivatives are taken as differences */
#define NUDGE			0.0000001

/* A ray, as the point where it meets the plane at a distance of 1 */
struct point {
	double u, v;
};

static double radial_factor(const double *k, double r2)
{
	double above = 1 + r2 * (k[LENS_K1] + r2 * (k[LENS_K2] + r2 * k[LENS_K3]));
	double below = 1 + r2 * (k[LENS_K4] + r2 * (k[LENS_K5] + r2 * k[LENS_K6]));

	return above / below;
}

static struct point distort(const struct lens *lens, double u, double v)
{
	const double *k = lens->distortion;
	double r2 = u * u + v * v, radial = radial_factor(k, r2);
	struct point p = { u * radial, v * radial };

	p.u += 2 * k[LENS_P1] * u * v + k[LENS_P2] * (r2 + 2 * u * u);
	p.v += 2 * k[LENS_P2] * u * v + k[LENS_P1] * (r2 + 2 * v * v);

	p.u += r2 * (k[LENS_S1] + r2 * k[LENS_S2]);
	p.v += r2 * (k[LENS_S3] + r2 * k[LENS_S4]);

	return p;
}

void lens_prepare(struct lens *lens)
{
	lens->radius[0] = 0;

	for (lens->rising = 1; lens->rising < LENS_SAMPLES; lens->rising++) {
		double r = lens->rising * SAMPLE_STEP;
		double radius = r * radial_factor(lens->distortion, r * r);

		if (!(radius > lens->radius[lens->rising - 1]))
			break;
		lens->radius[lens->rising] = radius;
	}
}

/* Start just inside the answer, and short of the last sample, which may be past the turn. */
static struct point first_guess(const struct lens *lens, struct point target)
{
	double radius = hypot(target.u, target.v), scale;
	int sample = 0;

	while (sample + 2 < lens->rising && lens->radius[sample + 1] <= radius)
		sample++;
	if (!sample)
		return target;

	scale = sample * SAMPLE_STEP / radius;

	return (struct point) { target.u * scale, target.v * scale };
}

/* One step of Newton's method. Return: false if the picture is folded over at @p. */
static bool improve(const struct lens *lens, struct point *p, struct point at, struct point target)
{
	struct point right = distort(lens, p->u + NUDGE, p->v);
	struct point below = distort(lens, p->u, p->v + NUDGE);
	struct point by_u = { (right.u - at.u) / NUDGE, (right.v - at.v) / NUDGE };
	struct point by_v = { (below.u - at.u) / NUDGE, (below.v - at.v) / NUDGE };
	struct point off = { target.u - at.u, target.v - at.v }, step;
	double determinant = by_u.u * by_v.v - by_v.u * by_u.v, damping;

	if (!(determinant > 0))
		return false;

	step.u = (off.u * by_v.v - off.v * by_v.u) / determinant;
	step.v = (off.v * by_u.u - off.u * by_u.v) / determinant;

	/* Where the distortion is almost flat, a whole step would leap far out. */
	damping = min(SAMPLE_STEP / hypot(step.u, step.v), 1.0);
	p->u += damping * step.u;
	p->v += damping * step.v;

	return true;
}

static bool undistort(const struct lens *lens, struct point target, struct point *p)
{
	*p = first_guess(lens, target);

	for (int i = 0; i < MAX_ITERATIONS; i++) {
		struct point at = distort(lens, p->u, p->v);
		double off_x = (at.u - target.u) * lens->fx, off_y = (at.v - target.v) * lens->fy;

		if (fabs(off_x) + fabs(off_y) < TOLERANCE_PIXELS)
			return hypot(p->u, p->v) < lens->rising * SAMPLE_STEP;
		if (!improve(lens, p, at, target))
			return false;
	}

	return false;
}

bool lens_ray(const struct lens *lens, double x, double y, float *ray)
{
	struct point target = { (x - lens->cx) / lens->fx, (y - lens->cy) / lens->fy }, p;
	double length;

	if (!undistort(lens, target, &p)) {
		memset(ray, 0, 3 * sizeof(*ray));
		return false;
	}

	length = sqrt(p.u * p.u + p.v * p.v + 1);
	ray[0] = p.u / length;
	ray[1] = p.v / length;
	ray[2] = 1 / length;

	return true;
}
