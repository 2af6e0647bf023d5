// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The noise depends on the ambient light, the gain, the board and the ADC, so it is measured, at
 * a few hundred pixels of each exposure. Four phases fix an offset, an amplitude and a phase, and
 * what they leave over is noise. I and Q leave nothing over, but dim neighbours differ by little
 * else. The data sheet then tells how the noise rises with each pixel's own light.
 */

#include <lib/opto/base/median.h>

#include "maths.h"
#include "noise.h"

/* The pixels are taken in groups, each of which is one cache line of a phase. */
#define GROUPS			16
#define MAX_SAMPLES		(GROUPS * VECTOR_PIXELS)
/* With fewer dim pixels than this, the bright ones have to tell the noise. */
#define MIN_DIM_SAMPLES		32
/* In sigmas: the most amplitude that a dim pixel has, and the most noise that is no outlier */
#define DIM_SIGMAS		20
#define OUTLIER_SIGMAS		5
/* The median of the square of a standard normal variable */
#define MEDIAN_SQUARE		0.455

/* Table 13 for gain 1, in millivolts. The other gains have about a multiple of its variance. */
#define DARK_MV			1700
#define DARK_NOISE_MV		0.5
#define MV_PER_ELECTRON		0.0032
/* The variance of rounding to whole counts */
#define ROUNDING		(1 / 12.0)
/* I and Q are taken to have at most this many times the variance of a full well at gain 1. */
#define WORST_FULL_WELLS	3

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

static struct noise data_sheet_noise(const struct source *s)
{
	double per_mv = (double)s->exposure.saturation / MLX75024_SATURATION_MV;
	double dark = DARK_NOISE_MV * DARK_NOISE_MV * per_mv * per_mv + ROUNDING;
	double per_count = MV_PER_ELECTRON * per_mv;

	return (struct noise) {
		.at_saturation = dark + per_count * (DARK_MV - MLX75024_SATURATION_MV) * per_mv,
		.per_count = per_count,
		.least = dark,
	};
}

static void add_phases(struct survey *survey, const struct pixel_values *pixel,
		       const struct phase_weights *weights, const struct noise *model)
{
	float x = 0, y = 0, rest = 0;

	if (pixel->headroom <= 0)
		return;

	for (int k = 0; k < MLX75024_PHASES; k++) {
		x += pixel->value[k] * weights->cosine[k];
		y += pixel->value[k] * weights->sine[k];
		rest += pixel->value[k] * weights->rest[k];
	}

	survey->sample[survey->count++] = (struct sample) {
		x * x + y * y, rest * rest,
		max(model->least, model->at_saturation - model->per_count * pixel->headroom),
	};
}

/* I and Q are twice the phasor. The samples have the brighter pixel's power. */
static void add_neighbours(struct survey *survey, const struct pixel_values *pixel)
{
	float power = 0;

	for (int n = 0; n < 2; n++) {
		float i = pixel[n].value[0] / 2, q = pixel[n].value[1] / 2;

		if (pixel[n].headroom <= 0)
			return;

		power = max(power, i * i + q * q);
	}

	for (int plane = 0; plane < IQ_PLANES; plane++) {
		float step = (pixel[0].value[plane] - pixel[1].value[plane]) / 2;

		survey->sample[survey->count++] = (struct sample) { power, step * step / 2, 1 };
	}
}

/* Bright neighbours differ by the scene's own steps. Keep those up to @power, or the dimmest. */
static void keep_dim(struct survey *survey, float power)
{
	int count = survey->count;
	float powers[MAX_SAMPLES];

	for (int i = 0; i < count; i++)
		powers[i] = survey->sample[i].power;
	power = max(power, select_rank(powers, count, min(MIN_DIM_SAMPLES, count) - 1));

	survey->count = 0;
	for (int i = 0; i < count; i++)
		if (survey->sample[i].power <= power)
			survey->sample[survey->count++] = survey->sample[i];
}

static void take_samples(const struct source *s, const struct noise *model, struct survey *survey)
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
			else if (i % 2)
				add_neighbours(survey, &values[i - 1]);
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
	double square, expected;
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
	}

	m.square /= max(m.count, 1);
	m.expected /= max(m.count, 1);

	return m;
}

struct noise noise_survey(const struct source *s)
{
	struct noise model = data_sheet_noise(s);
	double worst = WORST_FULL_WELLS * model.at_saturation;
	struct survey survey;
	struct means m;
	float rough;

	take_samples(s, &model, &survey);
	if (!survey.count)
		return (struct noise) { .least = worst, .samples = MAX_SAMPLES };

	if (s->exposure.iq)
		keep_dim(&survey, NOISE_SIGMAS * NOISE_SIGMAS * model.at_saturation);

	rough = rough_factor(&survey);
	m = means_of(&survey, rough, true);
	if (m.count < MIN_DIM_SAMPLES)
		m = means_of(&survey, rough, false);

	if (s->exposure.iq)
		return (struct noise) { .least = min(m.square, worst), .samples = m.count };

	return (struct noise) {
		.at_saturation = model.at_saturation * m.square / m.expected,
		.per_count = model.per_count * m.square / m.expected,
		.least = m.square,
		.samples = m.count,
	};
}

void noise_add(struct noise *sum, const struct noise *more)
{
	sum->at_saturation += more->at_saturation;
	sum->per_count += more->per_count;
	sum->least += more->least;
	sum->samples += more->samples;
}

/*
 * Noise exceeds k sigmas with the chance exp(-k k / 2). If its variance is estimated from n
 * samples, the chance is (1 + k k / n) to the power of -n / 2, so k has to grow to keep the first.
 */
void noise_fill_job(const struct noise *noise, int count, double sigmas, struct phase_job *job)
{
	double samples = max(noise->samples, sigmas * sigmas / 3);
	double factor = samples * expm1(sigmas * sigmas / samples) / count / count;

	job->min_power = max((double)job->min_power, noise->least * factor);
	job->saturated_min_power = noise->at_saturation * factor;
	job->min_power_per_count = noise->per_count * factor;
}
