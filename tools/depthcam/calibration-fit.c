// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each pixel has an offset of its own, which takes up its mean error over the walls. So the
 * shared terms are fitted to how each pixel's error differs from wall to wall.
 */

#include <complex.h>
#include <math.h>

#include <lib/cli/cli.h>

#include "calibration-fit.h"

#define TERMS		CALIBRATION_TERMS
#define DRIFT		HARMONICS
/* An observation has the terms, and then the error. */
#define ERROR		TERMS
#define MIN_KELVIN_SPAN	5
/* A term is left out if the walls magnify errors in it this many times more than ideal ones. */
#define MAX_MAGNIFICATION	7

/* One pixel on every wall */
struct pixel {
	double weight[MAX_WALLS], observed[MAX_WALLS][TERMS + 1];
	double total_weight, mean[TERMS + 1];
};

/* The normal equations */
struct equations {
	double a[TERMS][TERMS + 1];
	double total_weight;
};

static double common_offset(const struct wall *walls, int count, double sign)
{
	double complex sum = 0;
	double range = range_mm(walls->seen.hz);

	for (int n = 0; n < count; n++)
		sum += cexp(2 * M_PI * I * wall_raw_error(&walls[n], sign).mean / range);

	return carg(sum) / (2 * M_PI) * range;
}

static void observe_pixel(const struct calibration *c, const struct wall *walls, int count,
			  size_t i, struct pixel *p)
{
	double range = range_mm(c->hz), turns;

	p->total_weight = 0;
	memset(p->mean, 0, sizeof(p->mean));

	for (int n = 0; n < count; n++) {
		double *observed = p->observed[n], error;

		p->weight[n] = wall_observe(&walls[n], i, &turns);
		if (!p->weight[n])
			continue;

		calibration_terms(c, turns, walls[n].seen.kelvin, observed);
		error = c->sign * turns * range - walls[n].mm[i] - c->offset;
		observed[ERROR] = remainder(error, range);

		p->total_weight += p->weight[n];
		for (int k = 0; k <= TERMS; k++)
			p->mean[k] += (observed[k] - p->mean[k]) * p->weight[n] / p->total_weight;
	}
}

static void add_pixel(struct equations *e, const struct pixel *p, int count)
{
	for (int n = 0; n < count; n++) {
		double off[TERMS + 1];

		if (!p->weight[n])
			continue;

		for (int k = 0; k <= TERMS; k++)
			off[k] = p->observed[n][k] - p->mean[k];
		for (int row = 0; row < TERMS; row++)
			for (int column = 0; column <= TERMS; column++)
				e->a[row][column] += p->weight[n] * off[row] * off[column];
	}

	e->total_weight += p->total_weight;
}

static bool is_fitted(const struct fit *fit, int term)
{
	return term == DRIFT ? fit->drift : term < fit->harmonics;
}

/* Solve for the fitted terms, with @right in place of the errors. The others become 0. */
static bool solve_terms(const struct equations *e, const struct fit *fit, const double *right,
			double *x)
{
	double a[TERMS][MAX_UNKNOWNS + 1] = { };

	for (int row = 0; row < TERMS; row++) {
		if (!is_fitted(fit, row)) {
			a[row][row] = 1;
			continue;
		}

		for (int column = 0; column < TERMS; column++)
			if (is_fitted(fit, column))
				a[row][column] = e->a[row][column];
		a[row][TERMS] = right[row];
	}

	return solve(a, TERMS, x);
}

/* A term's variance is on the diagonal of the equations' inverse. */
static bool is_determined(const struct equations *e, const struct fit *fit)
{
	for (int term = 0; term < TERMS; term++) {
		/* Over evenly spread phases, a cosine's square has a mean of a half. */
		double ideal = term == DRIFT ? e->a[DRIFT][DRIFT] : e->total_weight / 2;
		double unit[TERMS] = { }, inverse[TERMS];

		if (!is_fitted(fit, term))
			continue;

		unit[term] = 1;
		if (!solve_terms(e, fit, unit, inverse))
			return false;
		if (inverse[term] * ideal > MAX_MAGNIFICATION * MAX_MAGNIFICATION)
			return false;
	}

	return true;
}

static struct fit choose_terms(const struct equations *e, int count, bool drift)
{
	/* Sets of terms, the most useful first: the error at 4 times the phase is the largest. */
	static const struct fit choices[] = {
		{ .harmonics = 4, .drift = true },
		{ .harmonics = 2, .drift = true },
		{ .harmonics = 4 },
		{ .harmonics = 2 },
		{ .drift = true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(choices); i++) {
		const struct fit *fit = &choices[i];

		/* With two walls, a slip of the tape measure would pass for a harmonic. */
		if ((fit->drift && !drift) || (fit->harmonics && count < 3))
			continue;
		if (is_determined(e, fit))
			return *fit;
	}

	return (struct fit) { };
}

/* Return: how many pixels are usable on no wall. */
static size_t fit_offsets(struct calibration *c, const struct wall *walls, int count,
			  const double *x)
{
	size_t pixels = window_pixels(&c->w), seen = 0;
	double common = 0;
	struct pixel p;

	c->pixel = xcalloc(pixels, sizeof(*c->pixel));

	for (size_t i = 0; i < pixels; i++) {
		observe_pixel(c, walls, count, i, &p);
		if (!p.total_weight) {
			c->pixel[i] = NAN;
			continue;
		}

		c->pixel[i] = p.mean[ERROR];
		for (int k = 0; k < TERMS; k++)
			c->pixel[i] -= x[k] * p.mean[k];
		common += (c->pixel[i] - common) / ++seen;
	}

	c->offset += common;
	for (size_t i = 0; i < pixels; i++)
		c->pixel[i] = isnan(c->pixel[i]) ? 0 : c->pixel[i] - common;

	return pixels - seen;
}

struct fit calibration_fit(struct calibration *c, const struct wall *walls, int count, double sign)
{
	double middle_kelvin, errors[TERMS], x[TERMS];
	bool drift = walls_kelvin_span(walls, count, &middle_kelvin) >= MIN_KELVIN_SPAN;
	struct equations equations = { };
	struct pixel p;
	struct fit fit;

	*c = (struct calibration) {
		.w = walls->seen.w,
		.hz = walls->seen.hz,
		.sign = sign,
		.offset = common_offset(walls, count, sign),
		.kelvin = drift ? middle_kelvin : 0,
	};

	for (size_t i = 0; i < window_pixels(&c->w); i++) {
		observe_pixel(c, walls, count, i, &p);
		add_pixel(&equations, &p, count);
	}

	fit = choose_terms(&equations, count, drift);
	fit.drift_left_open = drift && !fit.drift;

	for (int k = 0; k < TERMS; k++)
		errors[k] = equations.a[k][ERROR];
	solve_terms(&equations, &fit, errors, x);
	memcpy(c->harmonic, x, sizeof(c->harmonic));
	c->per_kelvin = x[DRIFT];

	fit.unseen = fit_offsets(c, walls, count, x);

	return fit;
}

double harmonic_error_left(const struct fit *fit, double hz)
{
	double whole = SQUARE_WAVE_ERROR * range_mm(hz);

	if (fit->harmonics == HARMONICS)
		return whole / 15;
	if (fit->harmonics)
		return whole / 5;

	return whole;
}
