// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <float.h>

#include "pipeline.h"

/* By default a valid pixel has this many counts, besides standing out of the noise. */
#define USUAL_MIN_AMPLITUDE	5
/* For a frequency that has no calibration of its own, and so only chooses the turn */
#define NO_TRUST		(1 / 1e4f)

/* One of the one or two sums that make a picture */
struct part {
	struct exposure_sum sum;
	const struct calibration *calibration;
	struct phase_job job;
};

/* How to make the picture that the source's exposure completes */
struct plan {
	bool paired;
	/* Of the even frames and, if paired, of the odd ones. The last has the exposure. */
	struct part part[2];
	/* For a pair: the part with the longer integration, or else the even one; and the other */
	const struct part *longer, *shorter;
	/* For two frequencies, of which the first is the longer; otherwise it has no wraps */
	struct unwrap_job unwrap;
};

static int take_options(struct context *ctx, struct pipeline *p, const struct depth_config *config)
{
	if (config->z && config->radial)
		return ctx_bad_option(ctx, "give either --z or --radial");

	return calibration_set_load(ctx, &p->calibrations, &config->calibrations);
}

int pipeline_open(struct context *ctx, struct pipeline *p, const struct depth_config *config,
		  const char *name)
{
	int ret;

	*p = (struct pipeline) { };

	ret = take_options(ctx, p, config);
	if (ret)
		return ret;

	return source_open(ctx, &p->source, config, name);
}

/* @other_hz is that of the other part of a pair, or 0. */
static int plan_part(struct pipeline *p, struct part *part, double sigmas, double other_hz)
{
	const struct source *s = &p->source;
	bool by_noise = s->config->min_amplitude == SETTING_UNSET;
	double scale = source_scale(s);
	double least = (by_noise ? USUAL_MIN_AMPLITUDE : s->config->min_amplitude) * scale;
	int ret;

	ret = calibration_set_find(&p->calibrations, s, &part->sum, other_hz, &part->calibration);
	if (ret)
		return ret;

	part->job = (struct phase_job) {
		.gain = scale / part->sum.count,
		.one_count = scale,
		.min_power = min(least * least, FLT_MAX),
		.variance = noise_of_mean(&part->sum.noise, part->sum.count),
		.range = range_mm(part->sum.hz),
	};
	if (by_noise)
		noise_limit_job(&part->sum.noise, part->sum.count, sigmas, &part->job);
	if (part->calibration)
		calibration_fill_job(part->calibration, part->sum.hz, part->sum.kelvin, &part->job);

	return 0;
}

static float trust_in(const struct part *part)
{
	const struct calibration *c = part->calibration;

	return c && !calibration_serves(c, part->sum.hz) ? NO_TRUST : 1;
}

static int plan_pair(struct pipeline *p, struct plan *plan)
{
	struct part *even = &plan->part[0], *odd = &plan->part[1];
	double sigmas = NOISE_SIGMAS;
	bool odd_is_longer;
	int ret;

	even->sum = p->sum[0];
	odd_is_longer = odd->sum.seconds > even->sum.seconds;
	plan->longer = odd_is_longer ? odd : even;
	plan->shorter = odd_is_longer ? even : odd;

	if (even->sum.hz != odd->sum.hz) {
		ret = unwrap_plan(&p->unwrapper, &p->source, &even->sum, &odd->sum, odd_is_longer,
				  &plan->unwrap);
		if (ret)
			return ret;

		sigmas = unwrap_sigmas(&plan->unwrap);
	}

	ret = plan_part(p, even, sigmas, odd->sum.hz) ?: plan_part(p, odd, sigmas, even->sum.hz);
	if (ret)
		return ret;

	plan->unwrap.second_trust = trust_in(plan->shorter) / trust_in(plan->longer);

	return 0;
}

static int make_plan(struct pipeline *p, struct plan *plan)
{
	bool paired = p->source.exposure.paired;
	int ret;

	*plan = (struct plan) { .paired = paired };

	ret = sum_foresee(&p->sum[paired], &p->source, &plan->part[paired].sum);
	if (ret)
		return ret;

	if (paired)
		return plan_pair(p, plan);

	return plan_part(p, &plan->part[0], NOISE_SIGMAS, 0);
}

static void aim_part(struct part *part, const struct phasor_strip *phasors, size_t strip)
{
	part->job.phasors = phasors;
	if (part->calibration)
		part->job.pixel_error = part->calibration->pixel + strip * STRIP_PIXELS;
}

static void make_strip(struct pipeline *p, struct plan *plan, size_t strip,
		       struct unwrap_tally *tally)
{
	const struct part *longer = plan->longer, *shorter = plan->shorter;
	const struct vector_ops *vector = p->source.vector;
	size_t first = strip * STRIP_PIXELS, count;
	struct picture_strip out = {
		.mm = p->picture.mm + first,
		.status = p->picture.status + first,
		.noise = p->picture.noise + first,
	};
	struct phasor_strip phasors;

	if (!p->source.config->skip_amplitudes)
		out.amplitude = p->picture.amplitude + first;

	count = sum_take_strip(&p->sum[plan->paired], &p->source, strip, &phasors);
	aim_part(&plan->part[plan->paired], &phasors, strip);

	if (p->is_metered)
		meter_strip(&p->meter, &p->source, plan->part[0].sum.count, strip, count, &phasors,
			    plan->paired ? &p->sum[0].strips[strip] : &phasors);

	if (!plan->paired) {
		vector->measure(&plan->part[0].job, count, out);
		return;
	}

	aim_part(&plan->part[0], &p->sum[0].strips[strip], strip);

	if (!plan->unwrap.wraps) {
		vector->measure_times(&longer->job, &shorter->job,
				      longer->sum.seconds / shorter->sum.seconds, count, out);
		return;
	}

	unwrap_aim(&p->unwrapper, strip, &plan->unwrap);
	vector->measure_frequencies(&longer->job, &shorter->job, &plan->unwrap, count, out, tally);
}

static void start_anew(struct pipeline *p)
{
	p->sum[0].count = 0;
	p->sum[1].count = 0;
}

/* The next picture does not follow on the last. */
static void forget_pictures(struct pipeline *p)
{
	start_anew(p);
	p->unwrapper.has_last = false;
	refiner_free(&p->refiner);
}

int pipeline_reload(struct pipeline *p)
{
	forget_pictures(p);
	p->source.warned_of_pattern = false;

	/* The picture keeps the lens's rays. */
	picture_free(&p->picture);
	calibration_set_free(&p->calibrations);
	p->calibrations = (struct calibration_set) { };

	return take_options(p->source.ctx, p, p->source.config);
}

static void doubt_picture(struct depth_picture *picture)
{
	for (size_t i = 0; i < picture->pixels; i++)
		if (!picture->status[i])
			picture_drop(picture, i, OPTO_DEPTH_AMBIGUOUS);
}

/* Return: 1, or 0 if the exposure proves bad, or an error. */
static int complete_picture(struct pipeline *p)
{
	const struct window *w = &p->source.exposure.w;
	struct unwrap_tally tally = { };
	struct plan plan;
	int ret;

	ret = make_plan(p, &plan);
	if (ret)
		return ret;

	ret = picture_fit(p->source.ctx, &p->picture, w);
	if (ret)
		return ret;

	ret = p->is_metered ? meter_fit(&p->meter, &p->source) : 0;
	if (ret)
		return ret;

	for (size_t strip = 0; strip < window_strips(w); strip++)
		make_strip(p, &plan, strip, &tally);

	if (!source_confirm(&p->source))
		return 0;

	if (plan.unwrap.wraps && !unwrap_commit(&p->unwrapper, &p->source, &tally))
		doubt_picture(&p->picture);
	start_anew(p);

	return 1;
}

/* Where a frame is lost, its partner is too old to pair with another. */
static bool is_in_turn(const struct pipeline *p, bool second_of_pair)
{
	const struct exposure_sum *even = &p->sum[0], *odd = &p->sum[1];

	if (!second_of_pair)
		return even->count == odd->count;

	return even->count == odd->count + 1 && even->sequence + 1 == p->source.exposure.sequence;
}

/* Frames of two captures have been joined so that their numbers make a pair. */
static int give_empty_picture(struct pipeline *p)
{
	int ret;

	forget_pictures(p);

	/* A new picture is all zeros. */
	picture_free(&p->picture);
	ret = picture_fit(p->source.ctx, &p->picture, &p->source.exposure.w);
	if (ret)
		return ret;

	doubt_picture(&p->picture);
	for (size_t i = 0; i < p->picture.pixels; i++)
		p->picture.noise[i] = MAX_MM;

	return 1;
}

/* Return: 1 if the source's exposure has completed a picture, 0 if not, or an error. */
static int take_exposure(struct pipeline *p)
{
	const struct exposure *e = &p->source.exposure;
	bool second_of_pair = e->paired && e->sequence % 2;
	struct exposure_sum *sum = &p->sum[second_of_pair];
	int average = p->is_trial ? 1 : p->source.config->average;

	if (second_of_pair && p->source.frame.is_first && is_in_turn(p, true))
		return give_empty_picture(p);

	if (p->source.starts_anew)
		forget_pictures(p);
	else if (e->is_retimed || !sum_takes(sum, e))
		start_anew(p);

	if (e->paired && !is_in_turn(p, second_of_pair)) {
		start_anew(p);
		if (second_of_pair) {
			source_confirm(&p->source);
			return 0;
		}
	}

	if (e->paired == second_of_pair && sum->count + 1 >= average)
		return complete_picture(p);

	return sum_add(sum, &p->source);
}

int pipeline_next(struct pipeline *p)
{
	int ret;

	for (;;) {
		ret = source_next(&p->source);
		if (ret <= 0)
			return ret;

		ret = take_exposure(p);
		if (ret < 0)
			return ret;
		if (ret)
			break;

		ret = ctx_check_patience(p->source.ctx);
		if (ret)
			return ret;
	}

	ret = refine_picture(&p->refiner, &p->picture, &p->source);
	if (ret)
		return ret;

	p->pictures++;

	return 1;
}

int pipeline_finish(struct pipeline *p)
{
	const struct source *s = &p->source;
	int ret;

	ret = source_finish(&p->source);
	if (ret)
		return ret;

	if (!p->pictures)
		return ctx_bad_input(s->ctx, "%s has too few frames for one picture", s->name);

	unwrap_check_agreement(&p->unwrapper, s);

	return 0;
}

void pipeline_close(struct pipeline *p)
{
	sum_free(&p->sum[0]);
	sum_free(&p->sum[1]);
	unwrap_free(&p->unwrapper);
	refiner_free(&p->refiner);
	meter_free(&p->meter);
	calibration_set_free(&p->calibrations);
	picture_free(&p->picture);
	source_close(&p->source);
}
