// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "pipeline.h"

/* The share of pixels whose two frequencies disagree in any scene, since edges mix surfaces */
#define USUAL_DISAGREEMENT	0.01
/* Up to this many bits, a plain picture keeps the amplitudes of its saturated pixels. */
#define TRUE_AMPLITUDE_BITS	14

/* One of the one or two sums that make a picture */
struct part {
	struct exposure_sum sum;
	const struct calibration *calibration;
	struct phase_job job;
};

/* How to make the picture that the source's exposure completes */
struct plan {
	bool paired, true_amplitudes;
	/* Of the even frames and, if paired, of the odd ones. The last has the exposure. */
	struct part part[2];
	/* For a pair: the part with the longer integration, or else the even one; and the other */
	const struct part *longer, *shorter;
	/* For two frequencies: the turns of the first after which they agree again; or 0 */
	int wraps;
};

int pipeline_open(struct context *ctx, struct pipeline *p, const struct depth_config *config,
		  const char *name)
{
	int ret;

	*p = (struct pipeline) { };

	ret = calibration_set_load(ctx, &p->calibrations, &config->calibrations);
	if (ret)
		return ret;

	return source_open(ctx, &p->source, config, name);
}

static int plan_part(struct pipeline *p, struct part *part)
{
	const struct source *s = &p->source;
	float scale = s->kind == SOURCE_FRAMES ? 1 : s->array.scale;
	int ret;

	ret = calibration_set_find(&p->calibrations, s, &part->sum, &part->calibration);
	if (ret)
		return ret;

	part->job = (struct phase_job) {
		.gain = scale / part->sum.count,
		.one_count = scale,
		.min_amplitude = s->config->min_amplitude * scale,
		.range = range_mm(part->sum.hz),
	};
	if (part->calibration)
		calibration_fill_job(part->calibration, part->sum.kelvin, &part->job);

	return 0;
}

/* Programs rely on both kinds of amplitude, so each case keeps the one that it has had. */
static bool keeps_true_amplitudes(const struct pipeline *p)
{
	const struct depth_config *config = p->source.config;
	const struct exposure *e = &p->source.exposure;

	if (e->iq || e->adc_bits > TRUE_AMPLITUDE_BITS || range_mm(e->hz) > MAX_MM)
		return false;

	return config->average == 1 && !config->calibrations.count && !config->phases;
}

static int plan_pair(struct pipeline *p, struct plan *plan)
{
	struct part *even = &plan->part[0], *odd = &plan->part[1];
	bool odd_is_longer;
	int ret;

	even->sum = p->sum[0];
	if (!same_window(&even->sum.w, &odd->sum.w))
		return sum_refuse_change(&p->source);

	ret = plan_part(p, even);
	if (ret)
		return ret;

	ret = plan_part(p, odd);
	if (ret)
		return ret;

	odd_is_longer = odd->sum.seconds > even->sum.seconds;
	plan->longer = odd_is_longer ? odd : even;
	plan->shorter = odd_is_longer ? even : odd;
	if (even->sum.hz != odd->sum.hz)
		plan->wraps = unwrap_turns(range_mm(plan->longer->sum.hz),
					   range_mm(plan->shorter->sum.hz));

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

	plan->true_amplitudes = keeps_true_amplitudes(p);

	return plan_part(p, &plan->part[0]);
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
	struct picture_strip out = { .mm = p->picture.mm + strip * STRIP_PIXELS };
	struct phasor_strip phasors;
	size_t count;

	if (!p->skip_amplitudes)
		out.amplitude = p->picture.amplitude + strip * STRIP_PIXELS;

	count = sum_take_strip(&p->sum[plan->paired], &p->source, strip, &phasors);
	aim_part(&plan->part[plan->paired], &phasors, strip);

	if (!plan->paired) {
		vector->measure(&plan->part[0].job, plan->true_amplitudes, count, out);
		return;
	}

	aim_part(&plan->part[0], &p->sum[0].strips[strip], strip);

	if (plan->wraps)
		vector->measure_frequencies(&longer->job, &shorter->job, plan->wraps, count, out,
					    tally);
	else
		vector->measure_times(&longer->job, &shorter->job,
				      longer->sum.seconds / shorter->sum.seconds, count, out);
}

static void start_anew(struct pipeline *p)
{
	p->sum[0].count = 0;
	p->sum[1].count = 0;
}

/* Return: 1, or 0 if the exposure proves bad, or an error. */
static int complete_picture(struct pipeline *p)
{
	const struct window *w = &p->source.exposure.w;
	struct unwrap_tally tally = p->tally;
	struct plan plan;
	int ret;

	ret = make_plan(p, &plan);
	if (ret)
		return ret;

	ret = picture_fit(p->source.ctx, &p->picture, w);
	if (ret)
		return ret;

	for (size_t strip = 0; strip < window_strips(w); strip++)
		make_strip(p, &plan, strip, &tally);

	if (!source_confirm(&p->source))
		return 0;

	p->tally = tally;
	start_anew(p);

	return 1;
}

/* Return: 1 if the source's exposure has completed a picture, 0 if not, or an error. */
static int take_exposure(struct pipeline *p)
{
	const struct exposure *e = &p->source.exposure;
	int average = p->source.config->average;
	bool second_of_pair = e->paired && e->sequence % 2;
	bool awaits_second = p->sum[0].count > p->sum[1].count;
	struct exposure_sum *sum = &p->sum[second_of_pair];

	/* Where a frame is lost, its partner is too old to pair with another. */
	if (e->paired && p->sum[0].count - p->sum[1].count != second_of_pair) {
		start_anew(p);
		if (second_of_pair) {
			source_confirm(&p->source);
			return 0;
		}
	}

	/* So is a frame whose partner never comes, since the pairs have ended. */
	if (!e->paired && average == 1 && awaits_second)
		start_anew(p);

	if (e->paired == second_of_pair && sum->count + 1 >= average)
		return complete_picture(p);

	return sum_add(sum, &p->source);
}

static int refine_picture(struct pipeline *p)
{
	const struct depth_config *config = p->source.config;
	int ret;

	if (config->flying_metres) {
		ret = picture_drop_flying(&p->picture, &p->source,
					  lrint(config->flying_metres * 1000));
		if (ret)
			return ret;
	}

	return config->z ? picture_project(&p->picture, &p->source) : 0;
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

	ret = refine_picture(p);
	if (ret)
		return ret;

	p->pictures++;

	return 1;
}

void pipeline_check_agreement(struct pipeline *p)
{
	const struct unwrap_tally *tally = &p->tally;

	if (p->warned_of_disagreement || tally->disagreeing <= USUAL_DISAGREEMENT * tally->lit)
		return;

	ctx_caveat(p->source.ctx,
		   "%s: the two frequencies disagree at %.0f %% of the lit pixels, which are invalid; if the scene was still, check their order and calibration, or all may be wrong",
		   p->source.name, 100.0 * tally->disagreeing / tally->lit);
	p->warned_of_disagreement = true;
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

	pipeline_check_agreement(p);

	return 0;
}

int pipeline_close(struct pipeline *p)
{
	sum_free(&p->sum[0]);
	sum_free(&p->sum[1]);
	calibration_set_free(&p->calibrations);
	picture_free(&p->picture);

	return source_close(&p->source);
}
