// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/caveat.h>
#include <lib/cli.h>

#include "phase.h"
#include "pipeline.h"
#include "rays.h"

/* The share of pixels whose two frequencies disagree in any scene, since edges mix surfaces */
#define USUAL_DISAGREEMENT	0.01

static struct string_list calibrations;
static double min_amplitude = 5, flying;
static int average = 1;
static bool z;

const struct opt pipeline_options[] = {
	{ "min-amplitude", 0, "COUNTS", "weaker pixels are invalid (default 5)",
	  .real = &min_amplitude, .max = 1e30 },
	{ "calibration", 'c', "FILE", "from calibrate; one for each frequency",
	  .list = &calibrations },
	{ "average", 0, "N", "make each picture from N frames, or pairs", .integer = &average,
	  .min = 1, .max = 100000 },
	{ "flying-pixels", 0, "LENGTH", "drop pixels that hang this far between two surfaces",
	  .metres = &flying, .min = 0.001, .max = 65 },
	{ "z", 0, NULL, "distance along the axis, not the ray; needs --lens", .flag = &z },
	{ .group = lens_options },
	{ .group = source_options },
	{ }
};

static bool serves(const struct calibration *c, double hz)
{
	return fabs(c->hz / hz - 1) <= 0.001;
}

void pipeline_open(struct pipeline *p, const char *name)
{
	struct text_reader in;
	const char *problem;

	*p = (struct pipeline) { .z = z };
	if (calibrations.count > MAX_CALIBRATIONS)
		die_usage("--calibration: at most one for each of two frequencies");

	for (unsigned int i = 0; i < calibrations.count; i++) {
		refuse_other_kinds(calibrations.item[i], BIT(FILE_CALIBRATION),
				   "--calibration takes a file from 'depthcam calibrate', and --lens one from OpenCV or ROS");
		text_open(&in, calibrations.item[i]);
		problem = calibration_read(&p->calibration[i], &in);
		if (problem)
			die("%s: line %lu: %s", in.name, in.number, problem);
		text_close(&in);

		if (calibration_has_false_harmonics(&p->calibration[i]))
			caveat("%s has a harmonic error that no light can cause; calibrate again",
			       in.name);
	}

	if (calibrations.count == 2 && serves(&p->calibration[0], p->calibration[1].hz))
		caveat("%s is not used, since %s is for the same frequency", calibrations.item[1],
		       calibrations.item[0]);

	source_open(&p->source, name);
}

/* An array without notes has only a size, and so has a calibration that was made from such. */
static bool may_have_same_window(const struct source *s, const struct calibration *c,
				 const struct window *w)
{
	const struct window unplaced = { .width = w->width, .height = w->height };

	if (s->kind == SOURCE_FRAMES)
		return false;
	if (s->kind == SOURCE_NOTED)
		return !c->kelvin && !memcmp(&c->w, &unplaced, sizeof(c->w));

	return c->w.width == w->width && c->w.height == w->height;
}

static void check_calibration(struct pipeline *p, unsigned int i, const struct phasors *sum)
{
	const struct calibration *c = &p->calibration[i];
	const char *name = calibrations.item[i];
	bool same_window = !memcmp(&c->w, &sum->w, sizeof(c->w));

	if (!same_window && !may_have_same_window(&p->source, c, &sum->w))
		die("%s is for another window, flip or mirror: %dx%d at %d,%d", name, c->w.width,
		    c->w.height, c->w.left, c->w.top);

	if (p->calibration_checked[i])
		return;
	p->calibration_checked[i] = true;

	if (!same_window)
		caveat("%s has the size of %s, but not its place, flip or mirror; it is right only if it was made from such captures",
		       name, p->source.name);
	if (c->kelvin && c->per_kelvin && !sum->kelvin)
		caveat("%s has no temperature, so the drift of %.1f mm/K in %s is not corrected",
		       p->source.name, c->per_kelvin, name);
}

/* Return: NULL if there is to be none. */
static const struct calibration *calibration_for(struct pipeline *p, const struct phasors *sum)
{
	for (unsigned int i = 0; i < calibrations.count; i++) {
		if (serves(&p->calibration[i], sum->hz)) {
			check_calibration(p, i, sum);
			return &p->calibration[i];
		}
	}

	if (calibrations.count)
		die("%s is for the frequency %g MHz, and the frames have %g MHz",
		    calibrations.item[0], p->calibration[0].hz / 1e6, sum->hz / 1e6);

	return NULL;
}

/* One of the one or two sums that make a picture */
struct part {
	const struct phasors *sum;
	const struct calibration *calibration;
	double range;
};

/* What a part has at one pixel */
struct reading {
	/* The phase, from 0 to 1 */
	double turns;
	/* The amplitude is NaN if the pixel is saturated. */
	double amplitude;
};

static struct part part_of(struct pipeline *p, const struct phasors *sum)
{
	return (struct part) { sum, calibration_for(p, sum), range_mm(sum->hz) };
}

static struct reading read_pixel(const struct part *part, size_t i)
{
	const struct phasors *sum = part->sum;
	double turns = atan2f(sum->y[i], sum->x[i]) / (2 * M_PI);

	if (part->calibration)
		turns = calibration_apply(part->calibration, i, turns, sum->kelvin);
	else
		turns -= floor(turns);

	return (struct reading) { turns, hypotf(sum->x[i], sum->y[i]) / sum->count };
}

/* A NaN for @mm makes the pixel invalid, and one for @amplitude gives it the highest. */
static void store_pixel(struct pipeline *p, size_t i, double mm, double amplitude)
{
	p->mm[i] = mm <= MAX_MM ? max(lrint(mm), 1) : 0;
	p->amplitude[i] = amplitude < MAX_MM ? lrint(amplitude) : MAX_MM;
}

static bool is_lit(struct reading reading)
{
	return reading.amplitude >= min_amplitude;
}

static void combine_frequencies(struct pipeline *p, const struct part *a, const struct part *b)
{
	int wraps = unwrap_turns(a->range, b->range);

	for (size_t i = 0; i < p->pixels; i++) {
		struct reading first = read_pixel(a, i), second = read_pixel(b, i);
		/* Each frequency counts by the inverse of its variance. */
		double weight_a = pow(first.amplitude / a->range, 2);
		double weight_b = pow(second.amplitude / b->range, 2);
		double share_b = weight_b ? weight_b / (weight_a + weight_b) : 0, mm = NAN;

		if (is_lit(first) && is_lit(second)) {
			mm = unwrap(first.turns, a->range, second.turns, b->range, wraps, share_b);
			p->unwrapped++;
			p->disagreeing += isnan(mm);
		}
		store_pixel(p, i, mm, first.amplitude);
	}
}

/* Where the @longer integration is saturated, the @shorter fills in, unless that is NULL. */
static void combine_times(struct pipeline *p, const struct part *longer,
			  const struct part *shorter)
{
	for (size_t i = 0; i < p->pixels; i++) {
		struct reading reading = read_pixel(longer, i);
		double amplitude = reading.amplitude;

		if (shorter && isnan(amplitude)) {
			double ratio = longer->sum->seconds / shorter->sum->seconds;

			reading = read_pixel(shorter, i);
			amplitude = reading.amplitude * ratio;
		}
		store_pixel(p, i, is_lit(reading) ? reading.turns * longer->range : NAN, amplitude);
	}
}

static void combine_pair(struct pipeline *p)
{
	bool odd_is_longer = p->sum[1].seconds > p->sum[0].seconds;
	struct part longer = part_of(p, &p->sum[odd_is_longer]);
	struct part shorter = part_of(p, &p->sum[!odd_is_longer]);

	if (longer.sum->hz != shorter.sum->hz)
		combine_frequencies(p, &longer, &shorter);
	else
		combine_times(p, &longer, &shorter);
}

static void combine(struct pipeline *p, bool paired)
{
	if (paired) {
		combine_pair(p);
	} else {
		struct part only = part_of(p, &p->sum[0]);

		combine_times(p, &only, NULL);
	}

	p->sum[0].count = 0;
	p->sum[1].count = 0;
}

static void fit_picture(struct pipeline *p)
{
	const struct window *w = &p->source.exposure.w;

	if (p->mm && !memcmp(&p->w, w, sizeof(*w)))
		return;

	free(p->mm);
	free(p->rays);
	p->rays = NULL;
	p->w = *w;
	p->pixels = window_pixels(w);
	p->mm = xcalloc(2 * p->pixels, sizeof(*p->mm));
	p->amplitude = p->mm + p->pixels;
}

/* Return: whether the exposure last read completes a picture. */
static bool take_exposure(struct pipeline *p)
{
	const struct source *s = &p->source;
	const struct exposure *e = &s->exposure;
	bool second_of_pair = e->paired && e->sequence % 2;

	fit_picture(p);

	if (s->planes && s->default_phases && !e->paired && average == 1 && !calibrations.count &&
	    e->adc_bits <= PHASE_MAX_ADC_BITS && range_mm(e->hz) <= MAX_MM) {
		const struct phase_job job = { s->planes, p->pixels, range_mm(e->hz), min_amplitude,
					       e->saturation, p->mm, p->amplitude, e->iq };

		phase_fastest()(&job);
		return true;
	}

	/* Where a frame is lost, its partner is too old to pair with another. */
	if (e->paired && second_of_pair != p->sum[0].count - p->sum[1].count) {
		p->sum[0].count = 0;
		p->sum[1].count = 0;
		if (second_of_pair)
			return false;
	}

	source_add(s, &p->sum[second_of_pair]);
	if (p->sum[e->paired].count < average)
		return false;

	combine(p, e->paired);

	return true;
}

const float *pipeline_rays(struct pipeline *p, const char *needed_for)
{
	p->rays = p->rays ?: source_rays(&p->source, needed_for);

	return p->rays;
}

static void project_onto_axis(struct pipeline *p)
{
	const float *ray = pipeline_rays(p, "--z");

	for (size_t i = 0; i < p->pixels; i++, ray += 3) {
		if (p->mm[i] && ray[2])
			p->mm[i] = max(lrintf(p->mm[i] * ray[2]), 1);
		else
			p->mm[i] = 0;
	}
}

bool pipeline_next(struct pipeline *p)
{
	do {
		if (!source_next(&p->source))
			return false;
	} while (!take_exposure(p));

	if (flying)
		drop_flying_pixels(p->mm, p->w.width, p->w.height, lrint(flying * 1000));
	if (p->z)
		project_onto_axis(p);
	p->pictures++;

	return true;
}

int pipeline_close(struct pipeline *p)
{
	int status = source_close(&p->source);

	for (int i = 0; i < 2; i++) {
		free(p->sum[i].x);
		free(p->calibration[i].pixel);
	}
	free(p->mm);
	free(p->rays);

	if (!p->pictures)
		die("%s has too few frames for one picture", p->source.name);
	if (p->disagreeing > USUAL_DISAGREEMENT * p->unwrapped)
		caveat("%s: the two frequencies disagree at %.0f %% of the lit pixels, which are invalid; if the scene was still, check their order and calibration, or all may be wrong",
		       p->source.name, 100.0 * p->disagreeing / p->unwrapped);

	return status;
}
