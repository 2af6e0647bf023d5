// SPDX-License-Identifier: GPL-2.0-only
/*
 * Electrons come at random, so their number varies by its own mean. In counts, the variance then
 * rises with the signal by the gain, until the pixels are full and it collapses.
 */

#include <math.h>

#include <lib/cli/caveat.h>
#include <lib/cli/cli.h>

#include "emva.h"

/* The standard's shares of saturation: for the gain, and for the linearity */
#define GAIN_SHARE		0.7
#define LEAST_LINEAR_SHARE	0.05
#define MOST_LINEAR_SHARE	0.95
/* In counts squared: what rounding adds, and the least dark variance that can be told from that */
#define ROUNDING		(1 / 12.0)
#define LEAST_DARK_VARIANCE	0.24

#define LEAST_POINTS		3
#define LEAST_PIXELS		1000
/* Values from 0 to 1 are no counts, and darks that are given as flats have about no signal. */
#define LEAST_SIGNAL		16
/* The share by which a flat's variance may miss the fitted line */
#define MOST_MISFIT		0.1
#define SLOPE_SIGMAS		3
#define LONG_DARK_S		1

#define NO_NOISE \
	"output %s: the flats have no more noise than the darks; is each pair one frame twice?"

/* By rising exposure. The pairs of one exposure have been averaged. */
struct readings {
	int count;
	double seconds[MOST_PAIRS], mean[MOST_PAIRS], variance[MOST_PAIRS];
};

struct line {
	double offset, slope;
	/* The standard deviation of the slope, for a fit without weights */
	double doubt;
};

/* With @is_relative, each point counts by its miss as a share of its @y. */
static struct line fit_line(const double *x, const double *y, int count, bool is_relative)
{
	double n = 0, sx = 0, sy = 0, sxx = 0, sxy = 0, misses = 0;
	struct line line;

	for (int i = 0; i < count; i++) {
		double weight = is_relative ? 1 / (y[i] * y[i]) : 1;

		n += weight;
		sx += weight * x[i];
		sy += weight * y[i];
		sxx += weight * x[i] * x[i];
		sxy += weight * x[i] * y[i];
	}

	sxx -= sx * sx / n;
	line.slope = count > 1 ? (sxy - sx * sy / n) / sxx : 0;
	line.offset = (sy - line.slope * sx) / n;

	for (int i = 0; i < count; i++)
		misses += pow(y[i] - line.offset - line.slope * x[i], 2);
	line.doubt = count > 2 ? sqrt(misses / (count - 2) / sxx) : INFINITY;

	return line;
}

static double slope_through_zero(const double *x, const double *y, int count)
{
	double sxx = 0, sxy = 0;

	for (int i = 0; i < count; i++) {
		sxx += x[i] * x[i];
		sxy += x[i] * y[i];
	}

	return sxy / sxx;
}

/* Colours saturate one after another, so only the brightest is used. */
static int choose_place(const struct sweep *sweep, int output)
{
	double sum[PLACES] = { };
	int best = 0;

	if (!sweep->layout.has_colours)
		return ALL_PLACES;

	for (int place = 0; place < PLACES; place++) {
		for (int i = 0; i < sweep->count; i++)
			sum[place] += pair_moments(&sweep->pairs[i], output, place).mean;
		if (sum[place] > sum[best])
			best = place;
	}

	return best;
}

/* Return: the shortest exposure of that kind beyond @seconds, or infinity. */
static double next_exposure(const struct sweep *sweep, bool is_flat, double seconds)
{
	double next = INFINITY;

	for (const struct pair *pair = sweep->pairs; pair < sweep->pairs + sweep->count; pair++)
		if (pair->is_flat == is_flat && pair->seconds > seconds &&
		    !is_same_exposure(pair->seconds, seconds))
			next = min(next, pair->seconds);

	return next;
}

static void gather(const struct sweep *sweep, int output, bool is_flat, struct readings *r)
{
	int place = choose_place(sweep, output);
	double seconds = -1;

	for (r->count = 0; isfinite(seconds = next_exposure(sweep, is_flat, seconds)); r->count++) {
		struct moments sum = { };
		int pairs = 0;

		for (int i = 0; i < sweep->count; i++) {
			const struct pair *pair = &sweep->pairs[i];
			struct moments moments;

			if (pair->is_flat != is_flat || !is_same_exposure(pair->seconds, seconds))
				continue;

			moments = pair_moments(pair, output, place);
			sum.mean += moments.mean;
			sum.variance += moments.variance;
			pairs++;
		}

		r->seconds[r->count] = seconds;
		r->mean[r->count] = sum.mean / pairs;
		r->variance[r->count] = sum.variance / pairs;
	}
}

/* A flat that has no dark of its own gets one from the line through those nearest to it. */
static struct moments dark_at(const struct readings *darks, double seconds)
{
	int after = min(1, darks->count - 1), before;
	double share = 0;

	for (int i = 0; i < darks->count; i++)
		if (is_same_exposure(darks->seconds[i], seconds))
			return (struct moments) { darks->mean[i], darks->variance[i] };

	while (after + 1 < darks->count && darks->seconds[after] < seconds)
		after++;

	/* Beyond the last, two close darks would only magnify their noise. */
	before = darks->seconds[after] < seconds ? 0 : max(after - 1, 0);
	if (after > before)
		share = (seconds - darks->seconds[before]) /
			(darks->seconds[after] - darks->seconds[before]);

	return (struct moments) {
		(1 - share) * darks->mean[before] + share * darks->mean[after],
		(1 - share) * darks->variance[before] + share * darks->variance[after],
	};
}

static void make_curve(const struct readings *flats, const struct readings *darks,
		       struct transfer_curve *curve)
{
	curve->points = flats->count;

	for (int i = 0; i < flats->count; i++) {
		struct moments dark = dark_at(darks, flats->seconds[i]);

		curve->seconds[i] = flats->seconds[i];
		curve->signal[i] = flats->mean[i] - dark.mean;
		curve->variance[i] = flats->variance[i] - dark.variance;
	}
}

static int highest_variance(const struct readings *flats)
{
	int top = 0;

	for (int i = 0; i < flats->count; i++)
		if (flats->variance[i] > flats->variance[top])
			top = i;

	return top;
}

/* Return: how many of the first points have at most this @share of the signal at @top. */
static int points_up_to(const struct transfer_curve *curve, int top, double share)
{
	int count = 0;

	while (count < top && curve->signal[count] <= share * curve->signal[top])
		count++;

	return count;
}

/* Return: in counts an electron. */
static double find_gain(const struct figures *f, int points)
{
	const struct transfer_curve *c = &f->curve;
	double gain;

	if (points < LEAST_POINTS)
		die("output %s has only %d exposures under 70 %% of saturation, and needs %d; take shorter ones, or use less light",
		    f->name, points, LEAST_POINTS);

	gain = slope_through_zero(c->signal, c->variance, points);
	if (gain <= 0)
		die(NO_NOISE, f->name);

	for (int i = 0; i < points; i++) {
		double allowed = MOST_MISFIT * gain * max(c->signal[i], c->signal[points - 1] / 4);

		if (fabs(c->variance[i] - gain * c->signal[i]) > allowed) {
			caveat("output %s: the variance at %g s is far from a straight line, so the gain is doubtful; the light may flicker, or the frames may not be raw",
			       f->name, c->seconds[i]);
			break;
		}
	}

	return gain;
}

static void find_linearity(struct figures *f, int top)
{
	const struct transfer_curve *c = &f->curve;
	int first = points_up_to(c, top, LEAST_LINEAR_SHARE);
	int end = points_up_to(c, top, MOST_LINEAR_SHARE);
	struct line line = fit_line(c->seconds + first, c->signal + first, end - first, true);

	f->least_linearity_percent = NAN;
	f->most_linearity_percent = NAN;
	if (end - first < LEAST_POINTS) {
		caveat("output %s has too few exposures from 5 to 95 %% of saturation for a linearity",
		       f->name);
		return;
	}

	for (int i = first; i < end; i++) {
		double expected = line.offset + line.slope * c->seconds[i];
		double percent = 100 * (c->signal[i] / expected - 1);

		f->least_linearity_percent = fmin(f->least_linearity_percent, percent);
		f->most_linearity_percent = fmax(f->most_linearity_percent, percent);
	}
}

/* Return: the variance of a dark with no exposure, from the first @count darks. */
static double find_dark_variance(const struct readings *darks, int count)
{
	double variance = darks->variance[0];

	if (count >= LEAST_POINTS)
		variance = fit_line(darks->seconds, darks->variance, count, false).offset;

	return max(variance, LEAST_DARK_VARIANCE);
}

/*
 * The darks from @first on are longer than any flat. If they are enough, they alone count: in a
 * short exposure, a CCD's register can add more than its photodiodes do.
 *
 * Return: in counts a second.
 */
static double find_dark_current(const struct figures *f, const struct readings *darks, int first)
{
	struct line line;

	if (darks->count - first < LEAST_POINTS)
		first = 0;

	line = fit_line(darks->seconds + first, darks->mean + first, darks->count - first, false);
	if (line.slope <= SLOPE_SIGMAS * line.doubt) {
		caveat("output %s shows no dark current; that takes darks of three or more long exposures",
		       f->name);
		return NAN;
	}

	if (darks->seconds[darks->count - 1] < LONG_DARK_S)
		caveat("output %s: no dark lasts %d s, so its dark current may be far above that of a long exposure",
		       f->name, LONG_DARK_S);

	return line.slope;
}

static void check_sweep(const struct sweep *sweep, int output, const char *name,
			const struct readings *flats, const struct readings *darks)
{
	struct opto_area area = sweep->layout.output[output].area;

	if (min(area.width, area.height) < 2 || (s64)area.width * area.height < LEAST_PIXELS)
		die("output %s has %dx%d pixels in these frames, which are too few", name,
		    area.width, area.height);
	if (!flats->count || !darks->count)
		die("there is no pair of %s", flats->count ? "darks" : "flats");
}

static void find_saturation(struct figures *f, int top, double counts_a_second)
{
	const struct transfer_curve *c = &f->curve;
	double least_e = f->dark_noise_counts * f->electrons_per_count + 0.5;

	f->saturation_counts = c->signal[top];
	f->saturation_e = counts_a_second * c->seconds[top] * f->electrons_per_count;

	if (top == c->points - 1) {
		caveat("output %s does not reach saturation; that takes longer exposures, or more light",
		       f->name);
		f->saturation_counts = NAN;
		f->saturation_e = NAN;
	}

	f->dynamic_range_db = 20 * log10(f->saturation_e / least_e);
}

void emva_evaluate(const struct sweep *sweep, int output, struct figures *f)
{
	static struct readings flats, darks;
	const struct transfer_curve *c = &f->curve;
	int letter = sweep->layout.output[output].letter;
	int top, points, short_darks = 0;
	double dark_variance;

	snprintf(f->name, sizeof(f->name), "%s", letter ? (char []) { letter, '\0' } : "all");
	gather(sweep, output, true, &flats);
	gather(sweep, output, false, &darks);
	check_sweep(sweep, output, f->name, &flats, &darks);

	make_curve(&flats, &darks, &f->curve);
	top = highest_variance(&flats);
	if (c->signal[top] < LEAST_SIGNAL)
		die("output %s: the flats rise only %.3g above the darks; they need light, and values in counts",
		    f->name, c->signal[top]);
	if (c->variance[top] <= 0)
		die(NO_NOISE, f->name);

	points = points_up_to(c, top, GAIN_SHARE);
	f->electrons_per_count = 1 / find_gain(f, points);

	while (short_darks < darks.count &&
	       (darks.seconds[short_darks] < c->seconds[c->points - 1] ||
		is_same_exposure(darks.seconds[short_darks], c->seconds[c->points - 1])))
		short_darks++;

	dark_variance = find_dark_variance(&darks, short_darks);
	f->dark_noise_counts = sqrt(dark_variance);
	f->dark_noise_e = sqrt(dark_variance - ROUNDING) * f->electrons_per_count;
	f->dark_current_e_per_s = find_dark_current(f, &darks, short_darks) *
				  f->electrons_per_count;

	find_saturation(f, top, slope_through_zero(c->seconds, c->signal, points));
	find_linearity(f, top);
}
