// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The noise depends on the ambient light, the gain, the board and the ADC, so it is measured, at
 * a few hundred pixels of each exposure. Four phases fix an offset, an amplitude and a phase, and
 * what they leave over is noise. I and Q leave nothing over, but the amplitudes of neighbours
 * differ by little else. The data sheet then tells how the noise rises with each pixel's own light.
 */

#include <lib/opto/base/median.h>

#include "maths.h"
#include "noise.h"

/* The pixels are taken in groups, each of which is one cache line of a phase. */
#define GROUPS			16
#define MAX_SAMPLES		(GROUPS * VECTOR_PIXELS)
/* With fewer dim pixels than this, the bright ones have to tell the noise. */
#define MIN_DIM_SAMPLES		32
#define LEAST_IQ_SAMPLES	96
/* In sigmas: the most amplitude that a dim pixel has, and the most noise that is no outlier */
#define DIM_SIGMAS		20
#define OUTLIER_SIGMAS		5
/* The median of the square of a standard normal variable */
#define MEDIAN_SQUARE		0.455

/* Table 13 for gain 1, in millivolts. The other gains have about a multiple of its variance. */
#define DARK_NOISE_MV		0.5
#define MV_PER_ELECTRON		0.0032
/* The variance of rounding to whole counts */
#define ROUNDING		(1 / 12.0)
/* I and Q are taken to have at most this many times the variance of a full well at gain 1. */
#define WORST_FULL_WELLS	3
/* Of an amplitude: how far the fullest tap is from the taps' mean, and that mean from the dark */
#define FULLEST_OVER_MEAN	0.45
#define MEAN_OVER_DARK		0.62
/* Made-up samples can have no noise at all, and a variance is divided by. */
#define LEAST_VARIANCE		(1 / 1e6f)

struct sample {
	/* The square of its amplitude */
	float power;
	/* A square whose mean is the variance; and the variance that the data sheet gives */
	float square, expected;
};

struct survey {
	int count;
	struct sample sample[MAX_SAMPLES];
};

/* For taps. The noise follows their mean, and the headroom is that of the fullest. */
static struct variance data_sheet_variance(const struct source *s)
{
	double per_mv = (double)s->exposure.saturation / MLX75024_SATURATION_MV;
	double dark = DARK_NOISE_MV * DARK_NOISE_MV * per_mv * per_mv + ROUNDING;
	double per_count = MV_PER_ELECTRON * per_mv;

	return (struct variance) {
		.at_saturation = dark + per_count * exposure_full_well(&s->exposure),
		.per_count = per_count,
		.per_amplitude = -FULLEST_OVER_MEAN * per_count,
		.dark = dark,
	};
}

static void add_phases(struct survey *survey, const struct pixel_values *pixel,
		       const struct phase_weights *weights, const struct variance *model)
{
	float x = 0, y = 0, rest = 0, power, expected;

	if (pixel->headroom <= 0)
		return;

	for (int k = 0; k < MLX75024_PHASES; k++) {
		x += pixel->value[k] * weights->cosine[k];
		y += pixel->value[k] * weights->sine[k];
		rest += pixel->value[k] * weights->rest[k];
	}

	power = x * x + y * y;
	expected = model->at_saturation - model->per_count * pixel->headroom +
		   model->per_amplitude * sqrtf(power);
	survey->sample[survey->count++] =
		(struct sample) { power, rest * rest, max(model->dark, expected) };
}

/* I and Q are twice the phasor. */
static float iq_amplitude(const struct pixel_values *pixel)
{
	return sqrtf(pixel->value[0] * pixel->value[0] + pixel->value[1] * pixel->value[1]) / 2;
}

/* Take samples from three pixels in a row. */
static void add_neighbours(struct survey *survey, const struct pixel_values *pixel, float dim_power)
{
	float a = iq_amplitude(pixel), b = iq_amplitude(pixel + 1), c = iq_amplitude(pixel + 2);
	float power = max(a * a, b * b), bend = a - 2 * b + c;

	if (pixel[0].headroom <= 0 || pixel[1].headroom <= 0 || pixel[2].headroom <= 0)
		return;

	/* In bright pixels each one's own offset shows in the phase, and the scene in any slope. */
	if (power > dim_power) {
		survey->sample[survey->count++] = (struct sample) { power, bend * bend / 6, 1 };
		return;
	}

	for (int plane = 0; plane < IQ_PLANES; plane++) {
		float step = (pixel[0].value[plane] - pixel[1].value[plane]) / 2;

		survey->sample[survey->count++] = (struct sample) { power, step * step / 2, 1 };
	}
}

/* Neighbours that are no brighter than this differ by noise, and hardly by the scene. */
static float dim_power_of(const struct variance *model)
{
	return NOISE_SIGMAS * NOISE_SIGMAS * model->at_saturation;
}

/* Keep the dim samples. If they are few, keep the dimmest of the others too. */
static void keep_dim(struct survey *survey, float power)
{
	int count = survey->count;
	float powers[MAX_SAMPLES];

	for (int i = 0; i < count; i++)
		powers[i] = survey->sample[i].power;
	power = max(power, select_rank(powers, count, min(LEAST_IQ_SAMPLES, count) - 1));

	survey->count = 0;
	for (int i = 0; i < count; i++)
		if (survey->sample[i].power <= power)
			survey->sample[survey->count++] = survey->sample[i];
}

static void take_samples(const struct source *s, const struct variance *model,
			 struct survey *survey)
{
	size_t pixels = window_pixels(&s->exposure.w);
	size_t groups = DIV_ROUND_UP(pixels, VECTOR_PIXELS);
	const struct phase_weights *weights = source_weights(s);

	survey->count = 0;

	for (size_t n = 0; n < min(groups, (size_t)GROUPS); n++) {
		/* The added n moves the groups across the picture as they go down it. */
		size_t group = groups <= GROUPS ? n : n * (groups / GROUPS) + n % (groups / GROUPS);
		size_t first = group * VECTOR_PIXELS;
		int count = min(pixels - first, (size_t)VECTOR_PIXELS);
		struct pixel_values values[VECTOR_PIXELS];

		source_peek(s, first, count, values);

		for (int i = 0; i < count; i++) {
			if (!s->exposure.iq)
				add_phases(survey, &values[i], weights, model);
			else if (i % 2 == 0 && i + 2 < count)
				add_neighbours(survey, &values[i], dim_power_of(model));
		}
	}
}

/* Return: roughly, how many times the expected variance the samples have. */
static float rough_factor(const struct survey *survey)
{
	float factor[MAX_SAMPLES];

	for (int i = 0; i < survey->count; i++)
		factor[i] = survey->sample[i].square / survey->sample[i].expected;

	return select_rank(factor, survey->count, survey->count / 2) / MEDIAN_SQUARE;
}

struct means {
	int count;
	double square, expected, amplitude;
};

/* Motion and the light's harmonics leave something over too, but only in bright pixels. */
static struct means means_of(const struct survey *survey, float rough, bool dim_only)
{
	struct means m = { };

	for (const struct sample *s = survey->sample; s < survey->sample + survey->count; s++) {
		float variance = rough * s->expected;

		if (s->square > OUTLIER_SIGMAS * OUTLIER_SIGMAS * variance)
			continue;
		if (dim_only && s->power > DIM_SIGMAS * DIM_SIGMAS * variance)
			continue;

		m.count++;
		m.square += s->square;
		m.expected += s->expected;
		m.amplitude += sqrtf(s->power);
	}

	m.square /= max(m.count, 1);
	m.expected /= max(m.count, 1);
	m.amplitude /= max(m.count, 1);

	return m;
}

/* All samples tell the noise more exactly than the dim ones, unless they are clearly noisier. */
static double better_estimate(double of_all, double of_dim, int dim_samples)
{
	return min(of_all, of_dim * (1 + 3 * sqrt(2.0 / dim_samples)));
}

static struct noise noise_of_taps(const struct variance *model, struct means all, struct means dim)
{
	double factor = better_estimate(all.square / all.expected, dim.square / dim.expected,
					dim.count);

	return (struct noise) { variance_times(*model, factor), dim.square, dim.count };
}

/* What the pixels' own light does not explain is ambient, and all are taken to have as much. */
static struct noise noise_of_iq(const struct variance *model, struct means all, struct means dim)
{
	double per_amplitude = MEAN_OVER_DARK * model->per_count;
	double worst = WORST_FULL_WELLS * model->at_saturation;
	double unlit = better_estimate(all.square - per_amplitude * all.amplitude, dim.square,
				       dim.count);

	unlit = clamp(unlit, min(dim.square, (double)model->dark), worst);

	return (struct noise) {
		.variance = { .at_saturation = unlit, .per_amplitude = per_amplitude },
		.least = min(dim.square, worst),
		.samples = dim.count,
	};
}

struct noise noise_survey(const struct source *s)
{
	struct variance model = data_sheet_variance(s);
	double worst = WORST_FULL_WELLS * model.at_saturation;
	struct means all, dim;
	struct survey survey;
	float rough;

	take_samples(s, &model, &survey);
	if (!survey.count)
		return (struct noise) { model, worst, MAX_SAMPLES };

	if (s->exposure.iq)
		keep_dim(&survey, dim_power_of(&model));

	rough = rough_factor(&survey);
	all = means_of(&survey, rough, false);
	dim = means_of(&survey, rough, true);
	if (dim.count < MIN_DIM_SAMPLES)
		dim = all;

	return s->exposure.iq ? noise_of_iq(&model, all, dim) : noise_of_taps(&model, all, dim);
}

void noise_add(struct noise *sum, const struct noise *more)
{
	sum->variance.at_saturation += more->variance.at_saturation;
	sum->variance.per_count += more->variance.per_count;
	sum->variance.per_amplitude += more->variance.per_amplitude;
	sum->variance.dark += more->variance.dark;
	sum->least += more->least;
	sum->samples += more->samples;
}

struct variance noise_of_mean(const struct noise *noise, int count)
{
	struct variance mean = variance_times(noise->variance, 1.0 / count / count);

	mean.dark = max(mean.dark, LEAST_VARIANCE);

	return mean;
}

/*
 * Noise exceeds k sigmas with the chance exp(-k k / 2). If its variance is estimated from n
 * samples, the chance is (1 + k k / n) to the power of -n / 2, so k has to grow to keep the first.
 */
void noise_limit_job(const struct noise *noise, int count, double sigmas, struct phase_job *job)
{
	double samples = max(noise->samples, sigmas * sigmas / 3);
	double factor = samples * expm1(sigmas * sigmas / samples) / count / count;

	job->min_power = max((double)job->min_power, noise->least * factor);
	job->saturated_min_power = noise->variance.at_saturation * factor;
	job->min_power_per_count = noise->variance.per_count * factor;
}
