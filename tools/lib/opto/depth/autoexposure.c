// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * Light rises in proportion to the time, so a picture that is not saturated gives the right time at
 * once. A saturated one does not tell how bright the scene is, so the next is much shorter.
 *
 * I and Q do not show ambient light until it saturates a pixel. The right time then lies between
 * one that is known to be good and one that is known to be too long, and is found by halving.
 */

#include <math.h>

#include "autoexposure.h"

/* Shares of a full pixel. An object that comes nearer shortens the time before it saturates. */
#define AIM			0.7
#define LOWEST			0.45
#define HIGHEST			0.88

#define SATURATED_DIVISOR	16
/* The halving ends once the two times are within this ratio. */
#define CLOSE_ENOUGH		2.1
#define LEAST_CHANGE		1.1
/* In pictures. Each try can cost saturated ones, so each failure doubles the wait. */
#define FIRST_PATIENCE		10
#define MOST_PATIENCE		1280

bool autoexposure_differs(double one, double other)
{
	return max(one, other) > LEAST_CHANGE * min(one, other);
}

static double halfway(double good, double too_long)
{
	return too_long > CLOSE_ENOUGH * good ? sqrt(good * too_long) : good;
}

static double after_saturation(struct autoexposure *a, double seconds)
{
	if (!a->too_long)
		a->patience = FIRST_PATIENCE;
	else if (a->waited > a->patience)
		a->patience = min(2 * a->patience, MOST_PATIENCE);

	a->too_long = seconds;
	a->waited = 0;

	/* It was the longer time that did it, and not the scene. */
	if (a->good && a->good < seconds && autoexposure_differs(a->good, seconds))
		return halfway(a->good, seconds);

	a->good = 0;

	return seconds / SATURATED_DIVISOR;
}

/* Return: the longest time that may be tried after a good picture. */
static double ceiling(struct autoexposure *a, double seconds, double fill)
{
	bool is_explained = fill * a->too_long / seconds >= HIGHEST;
	bool has_passed = seconds > a->too_long || !autoexposure_differs(seconds, a->too_long);

	if (is_explained || has_passed) {
		a->too_long = 0;
		return a->longest;
	}

	a->waited = min(a->waited + 1, MOST_PATIENCE + 1);

	return a->waited > a->patience ? a->too_long : halfway(seconds, a->too_long);
}

static double after_good_picture(struct autoexposure *a, double seconds, double fill)
{
	double most = ceiling(a, seconds, fill);

	a->good = seconds;
	if (fill >= LOWEST && fill <= HIGHEST)
		return seconds;

	return fill * most > AIM * seconds ? seconds * AIM / fill : most;
}

double autoexposure_choose(struct autoexposure *a, double seconds, double fill)
{
	double wanted;

	if (fill >= 1)
		wanted = after_saturation(a, seconds);
	else
		wanted = after_good_picture(a, seconds, fill);

	wanted = clamp(wanted, a->shortest, a->longest);

	return autoexposure_differs(wanted, seconds) ? wanted : seconds;
}
