// SPDX-License-Identifier: GPL-2.0-only
/*
 * A calibration has an offset for every pixel, so it can fit almost anything. These checks
 * rest on how large a camera's errors can be, and on walls agreeing with each other.
 */

#include <math.h>
#include <stdlib.h>

#include <lib/cli/caveat.h>
#include <lib/cli/cli.h>

#include "calibration-fit.h"
#include "wall-checks.h"

/* The pixels' offsets, as a root mean square: the data sheet's typical span is under 100 mm. */
#define PIXEL_OFFSETS_MM	50
/* The error that a wall two degrees off square adds, as a share of its distance */
#define TILT			0.015
#define MAX_MM_PER_KELVIN	3
/* With more than this share of its pixels far off the plane, a wall has an object in view. */
#define MAX_OFF_THE_PLANE	0.02
/*
 * Misfit is in units of what careful work leaves. A fit hides most of one wrong distance in
 * its harmonics, so even a small misfit is worth a search for its cause.
 */
#define SMALL_MISFIT		0.35
#define USELESS_MISFIT		3
#define MAX_SUSPECTS		3

static double range_of(const struct wall *wall)
{
	return range_mm(wall->seen.hz);
}

static void check_light(const struct wall *wall)
{
	double share = (double)wall_usable_pixels(wall) / window_pixels(&wall->seen.w);

	if (share < 0.1)
		die("%s is mostly dark or saturated: %.0f %% of its pixels are usable; change its integration time",
		    wall->name, 100 * share);
	if (share < 0.5)
		caveat("%s is mostly dark or saturated: %.0f %% of its pixels are usable",
		       wall->name, 100 * share);
}

static void check_repeat(const struct wall *a, const struct wall *b)
{
	if (memcmp(a->seen.x, b->seen.x, 2 * window_pixels(&a->seen.w) * sizeof(*a->seen.x)))
		return;

	if (a->metres != b->metres)
		die("%s and %s are the same capture, so they do not fit both %g m and %g m",
		    a->name, b->name, a->metres, b->metres);
	caveat("%s and %s are the same capture, which adds nothing", a->name, b->name);
}

/* How far the raw errors are from one constant: within the walls, and with that between them */
struct spread {
	double within, overall;
};

static struct spread spread_for(const struct wall *walls, int count, double sign)
{
	double within = 0, between = 0, mean[MAX_WALLS];

	for (int n = 0; n < count; n++) {
		struct wall_error error = wall_raw_error(&walls[n], sign);

		mean[n] = error.mean;
		within += error.shape * error.shape / count;
	}

	for (int n = 0; n < count; n++)
		for (int k = 0; k < n; k++)
			between += pow(remainder(mean[n] - mean[k], range_of(walls)) / count, 2);

	return (struct spread) { sqrt(within), sqrt(within + between) };
}

static bool is_clearly_less(double spread, double other)
{
	if (other <= PIXEL_OFFSETS_MM)
		return false;

	return other > 2 * spread || other > spread + PIXEL_OFFSETS_MM;
}

/* Return: the sign. @certain tells whether the walls rule the other one out. */
static double choose_sign(const struct wall *walls, int count, bool *certain)
{
	struct spread rising = spread_for(walls, count, 1), falling = spread_for(walls, count, -1);

	*certain = true;

	/* A wall's corners are further than its centre, whatever distance it was given. */
	if (is_clearly_less(rising.within, falling.within))
		return 1;
	if (is_clearly_less(falling.within, rising.within))
		return -1;

	if (is_clearly_less(rising.overall, falling.overall))
		return 1;
	if (is_clearly_less(falling.overall, rising.overall))
		return -1;

	*certain = false;

	return 2 * falling.overall < rising.overall ? -1 : 1;
}

static void check_flatness(const struct wall *wall, double sign)
{
	struct wall_error error = wall_raw_error(wall, sign);
	double limit = PIXEL_OFFSETS_MM + SQUARE_WAVE_ERROR * range_of(wall) / M_SQRT2 +
		       TILT * 1000 * wall->metres;
	double far_off = 2 * (limit + error.noise);
	double share = wall_share_beyond(wall, sign, error.mean, far_off);

	if (error.shape > limit || share > MAX_OFF_THE_PLANE)
		die("%s is no flat wall at %g m: it strays %.0f mm from one, and %.0f %% of it by over %.0f mm; check the scene, the distance and --lens",
		    wall->name, wall->metres, error.shape, 100 * share, far_off);
}

/* The distance at which @wall would have no error, if it has @error_mm now */
static double apparent_metres(const struct wall *wall, double error_mm)
{
	double mean_mm = 0, turn;
	size_t seen = 0;

	for (size_t i = 0; i < window_pixels(&wall->seen.w); i++)
		if (!isnan(wall->mm[i]))
			mean_mm += (wall->mm[i] - mean_mm) / ++seen;

	turn = mean_mm + error_mm < 0 ? range_of(wall) : 0;

	return wall->metres * (mean_mm + error_mm + turn) / mean_mm;
}

static void name_suspect(const struct wall *wall, double error_mm)
{
	caveat("%s does not fit the other captures: it is given as %g m, and looks like %.2f m",
	       wall->name, wall->metres, apparent_metres(wall, error_mm));
}

static __noreturn void die_of_suspects(void)
{
	die("the captures do not fit those distances; no calibration was written");
}

/* Before any fit: every wall must have the offset that most have, but for harmonics and drift. */
static void check_offsets(const struct wall *walls, int count, double sign)
{
	double range = range_of(walls), mean[MAX_WALLS], least = INFINITY, usual = 0;
	double limit = 2.5 * SQUARE_WAVE_ERROR * range + PIXEL_OFFSETS_MM / 2 +
		       MAX_MM_PER_KELVIN * walls_kelvin_span(walls, count, NULL);
	int agreeing = 0;

	for (int n = 0; n < count; n++)
		mean[n] = wall_raw_error(&walls[n], sign).mean;

	/* The usual offset is the walls' median, taken on a circle since offsets wrap. */
	for (int n = 0; n < count; n++) {
		double sum = 0;

		for (int k = 0; k < count; k++)
			sum += fabs(remainder(mean[k] - mean[n], range));
		if (sum < least) {
			least = sum;
			usual = mean[n];
		}
	}

	for (int n = 0; n < count; n++)
		agreeing += fabs(remainder(mean[n] - usual, range)) <= limit;
	if (agreeing == count)
		return;

	for (int n = 0; n < count; n++) {
		double off = remainder(mean[n] - usual, range);

		/* Without a majority, no wall can be trusted more than another. */
		if (2 * agreeing <= count)
			warning("%s, given as %g m, is at %.2f m before calibration", walls[n].name,
				walls[n].metres, apparent_metres(&walls[n], mean[n]));
		else if (fabs(off) > limit)
			name_suspect(&walls[n], off);
	}
	die_of_suspects();
}

/* A fit to some of the walls */
struct trial {
	struct calibration calibration;
	struct fit fit;
	double kelvin_span;
	/* Of the walls that it was fitted to, the one that it fits worst */
	const struct wall *worst;
	double misfit, misfit_mm;
};

/* What a tape measure, a wall and the terms that were not fitted leave, in mm */
static double usual_error(const struct trial *t, const struct wall *wall)
{
	double mm = 6 + 3 * wall->metres;

	if (!t->fit.drift)
		mm += MAX_MM_PER_KELVIN * t->kelvin_span / 2;

	return mm + harmonic_error_left(&t->fit, wall->seen.hz);
}

/* Fit all but the walls in the set @without. The caller frees the calibration's pixels. */
static struct trial try_without(const struct wall *walls, int count, double sign, u64 without)
{
	struct wall kept[MAX_WALLS] = { };
	struct trial t = { };
	int num_kept = 0;

	for (int n = 0; n < count; n++)
		if (!(without >> n & 1))
			kept[num_kept++] = walls[n];

	t.fit = calibration_fit(&t.calibration, kept, num_kept, sign);
	t.kelvin_span = walls_kelvin_span(kept, num_kept, NULL);

	for (int n = 0; n < count; n++) {
		struct wall_error error;
		double mm, misfit;

		if (without >> n & 1)
			continue;

		error = wall_error(&walls[n], &t.calibration);
		mm = hypot(error.mean, error.shape);
		misfit = mm / usual_error(&t, &walls[n]);

		t.misfit_mm = max(t.misfit_mm, mm);
		if (!t.worst || misfit > t.misfit) {
			t.worst = &walls[n];
			t.misfit = misfit;
		}
	}

	return t;
}

/* Return: the set @without, and the one more wall whose absence helps the fit most. */
static u64 drop_one(const struct wall *walls, int count, double sign, u64 without, double *misfit)
{
	double least_mm = INFINITY;
	u64 best = without;

	for (int n = 0; n < count; n++) {
		struct trial t;

		if (without >> n & 1)
			continue;

		t = try_without(walls, count, sign, without | 1ULL << n);
		free(t.calibration.pixel);
		if (t.misfit_mm < least_mm) {
			least_mm = t.misfit_mm;
			*misfit = t.misfit;
			best = without | 1ULL << n;
		}
	}

	return best;
}

/* Return: the few walls without which the rest fit far better than @misfit, as a set; or 0. */
static u64 find_suspects(const struct wall *walls, int count, double sign, double misfit)
{
	/* Fewer walls always fit better, so a small misfit needs more of them to bear it out. */
	int most_suspects = misfit > 1 ? MAX_SUSPECTS : 1, least_kept = misfit > 1 ? 3 : 4;
	u64 suspects = 0;

	for (int dropped = 1; dropped <= most_suspects; dropped++) {
		double rest = INFINITY;

		if (count - dropped < max(least_kept, dropped + 1))
			break;

		suspects = drop_one(walls, count, sign, suspects, &rest);
		if (rest <= min(misfit / 3, 0.5))
			return suspects;
	}

	return 0;
}

/* Return: the worst misfit of the @suspects, under a fit to the other walls. */
static double name_suspects(const struct wall *walls, int count, double sign, u64 suspects)
{
	struct trial t = try_without(walls, count, sign, suspects);
	double worst = 0;

	for (int n = 0; n < count; n++) {
		struct wall_error error;

		if (!(suspects >> n & 1))
			continue;

		error = wall_error(&walls[n], &t.calibration);
		if (fabs(error.mean) >= error.shape)
			name_suspect(&walls[n], error.mean);
		else
			caveat("%s does not fit the other captures: it is bent or tilted by %.0f mm, or has an object in view",
			       walls[n].name, error.shape);
		worst = max(worst, hypot(error.mean, error.shape) / usual_error(&t, &walls[n]));
	}
	free(t.calibration.pixel);

	return worst;
}

/* Return: the error, in mm, that a fit to all the walls leaves on the worst. */
static double check_fit(const struct wall *walls, int count, double sign)
{
	struct trial all = try_without(walls, count, sign, 0);
	bool false_harmonics = calibration_has_false_harmonics(&all.calibration);
	double misfit = all.misfit;
	u64 suspects;

	free(all.calibration.pixel);
	if (misfit <= SMALL_MISFIT && !false_harmonics)
		return all.misfit_mm;

	suspects = find_suspects(walls, count, sign, misfit);
	if (suspects)
		misfit = max(misfit, name_suspects(walls, count, sign, suspects));
	else if (false_harmonics)
		caveat("to fit %s and the others, the harmonic error would be more than any light can cause",
		       all.worst->name);
	else if (misfit > 1)
		caveat("no one calibration fits all the walls: it misses %s most, and by up to %.0f mm; check --lens, and that each wall is square to the camera",
		       all.worst->name, all.misfit_mm);

	if (misfit > USELESS_MISFIT || false_harmonics)
		die_of_suspects();

	return all.misfit_mm;
}

struct verdict check_walls(const struct wall *walls, int count)
{
	static struct wall small[MAX_WALLS];
	struct verdict verdict;
	bool certain;

	for (int n = 0; n < count; n++) {
		check_light(&walls[n]);
		for (int k = 0; k < n; k++)
			check_repeat(&walls[k], &walls[n]);
		small[n] = wall_shrink(&walls[n]);
	}

	verdict.sign = choose_sign(small, count, &certain);
	for (int n = 0; n < count; n++)
		check_flatness(&small[n], verdict.sign);
	check_offsets(small, count, verdict.sign);
	verdict.misfit_mm = check_fit(small, count, verdict.sign);

	if (!certain)
		caveat("these walls do not show whether the phase rises with distance, so the sign %+.0f is a guess; add a wall at another distance",
		       verdict.sign);

	for (int n = 0; n < count; n++)
		wall_free(&small[n]);

	return verdict;
}
