// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The distances that fit two frequencies lie on a lattice, whose step is the second one's range
 * over the first one's turns. A scene that moves by a step between the two frames fits a wrong
 * point of it perfectly. So motion has to be seen in other ways: the amplitude changes with it,
 * and so does the phase from one picture to the next.
 */

#include <stdlib.h>

#include <lib/opto/base/median.h>

#include "maths.h"
#include "unwrap.h"

/* The share of pixels whose two frequencies disagree in any scene, since edges mix surfaces */
#define USUAL_DISAGREEMENT	0.01
/* Phases that have nothing to do with each other disagree at half of the pixels. */
#define SENSELESS_DISAGREEMENT	(1 / 3.0)
/* The share of a step by which the phases must be off for a wrong distance to be taken */
#define WRONG_STEPS		((double)UNWRAP_MARGIN / (UNWRAP_MARGIN + 1))
/*
 * The amplitudes' ratio is off by up to this, and by a share of the frequencies' difference, since
 * reflections add up differently at each. In another camera the light's waveform is unknown too.
 */
#define OWN_TOLERANCE		1.02
#define REFLECTIONS		0.25
#define OTHER_TOLERANCE		1.4
/* A frequency that does not divide the clock has dithered edges, and loses this much a hertz. */
#define DITHER_LOSS		(0.11 / 40e6)
/* The sharpest edges that light and mixing have together, as the sigma of a blur in seconds */
#define SHARPEST_EDGES		(2.0 / NSEC_PER_SEC)
/* Noise passes this many sigmas at a few pixels in a million. */
#define RARE_SIGMAS		4.5
#define MAX_RATIOS		1024

static int make_room(struct context *ctx, struct unwrapper *u, size_t strips)
{
	if (strips <= u->room)
		return 0;

	free(u->last);
	free(u->next);
	u->room = 0;
	u->has_last = false;
	u->last = calloc(strips, STRIP_PIXELS * sizeof(*u->last));
	u->next = calloc(strips, STRIP_PIXELS * sizeof(*u->next));
	if (!u->last || !u->next)
		return ctx_no_memory(ctx);

	u->room = strips;

	return 0;
}

/* Return: how many times brighter the source's exposure is than @even at most pixels. */
static double usual_ratio(struct source *s, const struct exposure_sum *even)
{
	size_t pixels = window_pixels(&even->w), step = DIV_ROUND_UP(pixels, MAX_RATIOS) | 1;
	float ratio[MAX_RATIOS];
	struct phasor_strip odd;
	int count = 0;

	for (size_t i = 0; i < pixels; i += step) {
		const struct phasor_strip *strip = &even->strips[i / STRIP_PIXELS];
		size_t at = i % STRIP_PIXELS;
		double length = hypot(strip->x[at], strip->y[at]) / even->count;

		if (at < step)
			source_take_strip(s, i / STRIP_PIXELS, &odd);

		if (length * source_scale(s) > RARE_SIGMAS * sqrt(even->noise.least) / even->count)
			ratio[count++] = hypot(odd.x[at], odd.y[at]) / length;
	}

	return count ? median(ratio, count) : 1;
}

/* Return: how many times brighter the own camera can be at @hz than at @other_hz. */
static double most_brighter(double hz, double other_hz)
{
	double apart = fabs(hz - other_hz) / max(hz, other_hz);
	/* An emitter's modulation weakens as the frequency rises, by up to its square root. */
	double by_emitter = sqrt(max(other_hz / hz, 1.0));
	double by_dither = 1 + DITHER_LOSS * other_hz;

	return max(by_emitter, by_dither) * (OWN_TOLERANCE + REFLECTIONS * apart);
}

/* Set the bounds on the odd frames' amplitude over the even ones'. */
static void bound_ratio(struct source *s, const struct exposure_sum *even,
			const struct exposure_sum *odd, struct unwrap_job *job)
{
	double usual;

	/* An array without notes tells neither its integrations nor its emitter. */
	if (!source_has_settings(s)) {
		usual = usual_ratio(s, even);
		job->least_ratio = usual / OTHER_TOLERANCE;
		job->most_ratio = usual * OTHER_TOLERANCE;
		return;
	}

	usual = odd->seconds / even->seconds;
	job->least_ratio = usual / most_brighter(even->hz, odd->hz);
	job->most_ratio = usual * most_brighter(odd->hz, even->hz);
}

int unwrap_plan(struct unwrapper *u, struct source *s, const struct exposure_sum *even,
		const struct exposure_sum *odd, bool odd_is_first, struct unwrap_job *job)
{
	double first_mm = range_mm(odd_is_first ? odd->hz : even->hz);
	double second_mm = range_mm(odd_is_first ? even->hz : odd->hz), variance;

	*job = (struct unwrap_job) {
		.wraps = unwrap_turns(first_mm, second_mm),
		.ratio = first_mm / second_mm,
		.second_trust = 1,
		.first_is_later = odd_is_first,
	};
	job->max_change = WRONG_STEPS * second_mm / job->wraps / range_mm(odd->hz);

	/* The two frequencies' distances differ by about twice the noise of their mean. */
	job->noisy_mm = (1 - WRONG_STEPS) * second_mm / job->wraps / (2 * RARE_SIGMAS);

	/* It is mostly the third harmonic that makes a wave square. */
	job->squareness = exp(-pow(2 * M_PI * 3 * min(even->hz, odd->hz) * SHARPEST_EDGES, 2) / 2);

	bound_ratio(s, even, odd, job);
	variance = odd->noise.least + even->noise.least * job->most_ratio * job->most_ratio;
	job->slack = RARE_SIGMAS * sqrt(variance) / odd->count / source_scale(s);

	return make_room(s->ctx, u, window_strips(&odd->w));
}

double unwrap_sigmas(const struct unwrap_job *job)
{
	double radians = 2 * M_PI * WRONG_STEPS / job->wraps;

	/* A pixel must pass in both frames, so a lower limit than for one keeps out noise alone. */
	return RARE_SIGMAS * max(hypot(1, job->ratio) / radians, 1.0);
}

void unwrap_aim(const struct unwrapper *u, size_t strip, struct unwrap_job *job)
{
	job->last_turns = u->has_last ? u->last + strip * STRIP_PIXELS : NULL;
	job->next_turns = u->next + strip * STRIP_PIXELS;
}

bool unwrap_commit(struct unwrapper *u, const struct source *s, const struct unwrap_tally *tally)
{
	float *spare = u->last;

	u->last = u->next;
	u->next = spare;
	u->has_last = true;

	u->tally.lit += tally->lit;
	u->tally.disagreeing += tally->disagreeing;
	u->tally.noisy += tally->noisy;

	/* Frequencies that the user has given may be wrong or swapped, and then fit by chance. */
	return source_has_settings(s) || tally->disagreeing - tally->moved <=
					 SENSELESS_DISAGREEMENT * (tally->lit - tally->moved);
}

void unwrap_check_agreement(struct unwrapper *u, const struct source *s)
{
	u64 unexplained = u->tally.disagreeing - u->tally.noisy;

	if (u->warned || unexplained <= USUAL_DISAGREEMENT * u->tally.lit)
		return;

	ctx_caveat(s->ctx,
		   "%s: the two frequencies disagree at %.0f %% of the lit pixels, which are invalid; if the scene was still, check their order and calibration",
		   s->name, 100.0 * u->tally.disagreeing / u->tally.lit);
	u->warned = true;
}

void unwrap_free(struct unwrapper *u)
{
	free(u->last);
	free(u->next);
	*u = (struct unwrapper) { };
}
