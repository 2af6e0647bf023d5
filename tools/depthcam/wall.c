// SPDX-License-Identifier: GPL-2.0-only

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include <lib/cli/cli.h>

#include "wall.h"

#define MIN_AMPLITUDE	3
/* Squares in a shrunken wall, at most: those of 10 by 10 pixels in a whole frame */
#define MAX_SQUARES	768

void calibration_terms(const struct calibration *c, double turns, double kelvin, double *term)
{
	float cosine = cosf(8 * M_PI * turns), sine = sinf(8 * M_PI * turns);

	term[0] = cosine;
	term[1] = sine;
	term[2] = cosine * cosine - sine * sine;
	term[3] = 2 * sine * cosine;
	term[HARMONICS] = calibration_warming(c, kelvin);
}

/* Return: the error, in turns, that @c expects of the pixel @i at the measured phase @turns. */
static double expected_error(const struct calibration *c, size_t i, double turns, double kelvin)
{
	double term[CALIBRATION_TERMS], mm = c->offset + c->pixel[i];

	calibration_terms(c, turns, kelvin, term);
	for (int k = 0; k < HARMONICS; k++)
		mm += c->harmonic[k] * term[k];
	mm += c->per_kelvin * term[HARMONICS];

	return mm / range_mm(c->hz);
}

double wall_observe(const struct wall *wall, size_t i, double *turns)
{
	double amplitude = hypot(wall->seen.x[i], wall->seen.y[i]) / wall->seen.count;

	*turns = atan2(wall->seen.y[i], wall->seen.x[i]) / (2 * M_PI);
	if (!(amplitude >= MIN_AMPLITUDE) || isnan(wall->mm[i]))
		return 0;

	return pow(min(amplitude / 100, 1.0), 2);
}

size_t wall_usable_pixels(const struct wall *wall)
{
	size_t usable = 0;
	double turns;

	for (size_t i = 0; i < window_pixels(&wall->seen.w); i++)
		usable += wall_observe(wall, i, &turns) > 0;

	return usable;
}

/* Average the usable pixels in the square of @side at (@left, @top) into @small's pixel @at. */
static void average_square(const struct wall *wall, int left, int top, int side,
			   struct wall *small, size_t at)
{
	const struct window *w = &wall->seen.w;
	double x = 0, y = 0, mm = 0, turns;
	int usable = 0;

	for (int row = top; row < min(top + side, w->height); row++) {
		for (int column = left; column < min(left + side, w->width); column++) {
			size_t i = (size_t)row * w->width + column;

			if (!wall_observe(wall, i, &turns))
				continue;

			x += wall->seen.x[i];
			y += wall->seen.y[i];
			mm += wall->mm[i];
			usable++;
		}
	}

	small->seen.x[at] = usable ? x / usable : 0;
	small->seen.y[at] = usable ? y / usable : 0;
	small->mm[at] = usable ? mm / usable : NAN;
}

struct wall wall_shrink(const struct wall *wall)
{
	int side = ceil(sqrt((double)window_pixels(&wall->seen.w) / MAX_SQUARES));
	struct wall small = *wall;
	struct window *w = &small.seen.w;

	w->width = DIV_ROUND_UP(w->width, side);
	w->height = DIV_ROUND_UP(w->height, side);
	small.seen.x = xcalloc(2 * window_pixels(w), sizeof(*small.seen.x));
	small.seen.y = small.seen.x + window_pixels(w);
	small.mm = xcalloc(window_pixels(w), sizeof(*small.mm));

	for (int y = 0; y < w->height; y++)
		for (int x = 0; x < w->width; x++)
			average_square(wall, x * side, y * side, side, &small,
				       (size_t)y * w->width + x);

	return small;
}

void wall_free(struct wall *wall)
{
	free(wall->seen.x);
	free(wall->mm);
}

/* Return: the error of the pixel @i in turns, or NaN. Without @c, only @sign is applied. */
static double error_at(const struct wall *wall, size_t i, double sign, const struct calibration *c)
{
	double turns, expected;

	if (!wall_observe(wall, i, &turns))
		return NAN;

	expected = c ? expected_error(c, i, turns, wall->seen.kelvin) : 0;

	return sign * turns - expected - wall->mm[i] / range_mm(wall->seen.hz);
}

/* The mean is an angle's, since the errors may lie on both sides of half a turn. */
static double mean_turns(const struct wall *wall, double sign, const struct calibration *c)
{
	double complex sum = 0;

	for (size_t i = 0; i < window_pixels(&wall->seen.w); i++) {
		double error = error_at(wall, i, sign, c);

		if (!isnan(error))
			sum += cexp(2 * M_PI * I * error);
	}

	return carg(sum) / (2 * M_PI);
}

/* Neighbours share a wall's shape but not their noise, so their product keeps only the shape. */
static struct wall_error measure(const struct wall *wall, double sign, const struct calibration *c)
{
	double range = range_mm(wall->seen.hz), mean = mean_turns(wall, sign, c);
	double products = 0, steps = 0, previous = NAN, variance, chance;
	size_t pairs = 0;

	for (size_t i = 0; i < window_pixels(&wall->seen.w); i++) {
		double off = remainder(error_at(wall, i, sign, c) - mean, 1) * range;

		if (!isnan(off) && !isnan(previous)) {
			products += off * previous;
			steps += (off - previous) * (off - previous);
			pairs++;
		}
		previous = off;
	}
	if (!pairs)
		return (struct wall_error) { .mean = mean * range };

	variance = steps / pairs / 2;
	/* Three standard errors of the mean product */
	chance = 3 * variance / sqrt(pairs);

	return (struct wall_error) {
		.mean = mean * range,
		.shape = sqrt(max(products / pairs - chance, 0.0)),
		.noise = sqrt(variance),
	};
}

struct wall_error wall_raw_error(const struct wall *wall, double sign)
{
	return measure(wall, sign, NULL);
}

struct wall_error wall_error(const struct wall *wall, const struct calibration *c)
{
	return measure(wall, c->sign, c);
}

double wall_share_beyond(const struct wall *wall, double sign, double mean, double limit)
{
	double range = range_mm(wall->seen.hz);
	size_t beyond = 0;

	for (size_t i = 0; i < window_pixels(&wall->seen.w); i++) {
		double off = remainder(error_at(wall, i, sign, NULL) * range - mean, range);

		beyond += fabs(off) > limit;
	}

	return (double)beyond / max(wall_usable_pixels(wall), (size_t)1);
}

double walls_kelvin_span(const struct wall *walls, int count, double *middle)
{
	double coldest = INFINITY, warmest = 0;

	for (int n = 0; n < count; n++) {
		coldest = min(coldest, walls[n].seen.kelvin);
		warmest = max(warmest, walls[n].seen.kelvin);
	}
	if (middle)
		*middle = (coldest + warmest) / 2;

	return coldest ? warmest - coldest : 0;
}
