// SPDX-License-Identifier: GPL-2.0-only

#include <complex.h>
#include <math.h>

#include <lib/cli.h>

#include "calibration.h"

#define TERMS		(HARMONICS + 1)
#define MIN_AMPLITUDE	3
#define MIN_KELVIN_SPAN	5

static void terms_of(const struct calibration *c, double turns, double kelvin, double *term)
{
	float cosine = cosf(8 * M_PI * turns), sine = sinf(8 * M_PI * turns);

	term[0] = cosine;
	term[1] = sine;
	term[2] = cosine * cosine - sine * sine;
	term[3] = 2 * sine * cosine;
	term[4] = kelvin && c->kelvin ? kelvin - c->kelvin : 0;
}

double calibration_apply(const struct calibration *c, size_t i, double turns, double kelvin)
{
	double term[TERMS], error = c->offset + c->pixel[i];

	terms_of(c, turns, kelvin, term);
	for (int k = 0; k < HARMONICS; k++)
		error += c->harmonic[k] * term[k];
	turns = c->sign * turns - (error + c->per_kelvin * term[HARMONICS]) / range_mm(c->hz);

	return turns - floor(turns);
}

/* Return: the weight of the pixel @i, which noise sets up to a point; 0 if it is unusable. */
static double observe(const struct wall *wall, size_t i, double *turns)
{
	double amplitude = hypot(wall->seen.x[i], wall->seen.y[i]) / wall->seen.count;

	*turns = atan2(wall->seen.y[i], wall->seen.x[i]) / (2 * M_PI);

	return amplitude >= MIN_AMPLITUDE ? pow(min(amplitude / 100, 1.0), 2) : 0;
}

/* The sign for which measured less true phase is most nearly one angle, and that angle */
static bool fit_sign(struct calibration *c, const struct wall *walls, int count, size_t pixels)
{
	double complex sum[2] = { };
	double turns, range = range_mm(c->hz);

	for (int n = 0; n < count; n++) {
		for (size_t i = 0; i < pixels; i++) {
			double truth = walls[n].mm[i] / range;

			if (!observe(&walls[n], i, &turns))
				continue;
			sum[0] += cexp(2 * M_PI * I * (turns - truth));
			sum[1] += cexp(2 * M_PI * I * (-turns - truth));
		}
	}

	c->sign = cabs(sum[1]) > cabs(sum[0]) ? -1 : 1;
	c->offset = carg(sum[c->sign < 0]) / (2 * M_PI) * range;

	return cabs(sum[c->sign < 0]) > 0.8 * count * pixels / 2;
}

/*
 * Add the pixel @i to the normal equations, less its own mean, which its offset
 * will take up. Return: its weight, with the means of the terms and the error.
 */
static double add_pixel(const struct calibration *c, const struct wall *walls, int count, size_t i,
			double a[][MAX_UNKNOWNS + 1], double *mean)
{
	double total = 0, range = range_mm(c->hz), row[TERMS + 1], turns;

	memset(mean, 0, sizeof(row));
	for (int pass = 0; pass < (a ? 2 : 1); pass++) {
		for (int n = 0; n < count; n++) {
			double weight = observe(&walls[n], i, &turns);

			if (!weight)
				continue;
			terms_of(c, turns, walls[n].seen.kelvin, row);
			row[TERMS] = remainder(c->sign * turns * range - walls[n].mm[i] - c->offset,
					       range);
			total += pass ? 0 : weight;

			for (int k = 0; k <= TERMS && !pass; k++)
				mean[k] += (row[k] - mean[k]) * weight / total;
			for (int k = 0; k < TERMS * (TERMS + 1) && pass; k++) {
				int r = k / (TERMS + 1), s = k % (TERMS + 1);

				a[r][s] += weight * (row[r] - mean[r]) * (row[s] - mean[s]);
			}
		}
	}

	return total;
}

const char *calibration_fit(struct calibration *c, const struct wall *walls, int count)
{
	double a[TERMS][MAX_UNKNOWNS + 1] = { }, x[TERMS], mean[TERMS + 1], common = 0;
	double coldest = INFINITY, warmest = 0;
	size_t pixels = (size_t)walls->seen.w.width * walls->seen.w.height, seen = 0;

	*c = (struct calibration) { .w = walls->seen.w, .hz = walls->seen.hz };
	for (int n = 0; n < count; n++) {
		coldest = min(coldest, walls[n].seen.kelvin);
		warmest = max(warmest, walls[n].seen.kelvin);
	}
	if (coldest && warmest - coldest >= MIN_KELVIN_SPAN)
		c->kelvin = (coldest + warmest) / 2;

	if (!fit_sign(c, walls, count, pixels))
		return "the captures do not fit those distances, or are mostly dark or saturated";

	for (size_t i = 0; i < pixels; i++)
		add_pixel(c, walls, count, i, a, mean);
	/* Hold at 0 what these walls leave open. */
	for (int k = 0; k < TERMS; k++)
		a[k][k] += k < HARMONICS && count < 3 ? 1e15 : pixels / 1e4;
	solve(a, TERMS, x);
	memcpy(c->harmonic, x, sizeof(c->harmonic));
	c->per_kelvin = x[HARMONICS];

	c->pixel = xcalloc(pixels, sizeof(*c->pixel));
	for (size_t i = 0; i < pixels; i++) {
		c->pixel[i] = add_pixel(c, walls, count, i, NULL, mean) ? mean[TERMS] : NAN;
		for (int k = 0; k < TERMS; k++)
			c->pixel[i] -= x[k] * mean[k];
		if (!isnan(c->pixel[i]))
			common += (c->pixel[i] - common) / ++seen;
	}

	c->offset += common;
	for (size_t i = 0; i < pixels; i++)
		c->pixel[i] = isnan(c->pixel[i]) ? 0 : c->pixel[i] - common;

	return NULL;
}
