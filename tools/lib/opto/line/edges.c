// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * An edge lies where the light is half way between its levels on either side. That holds for any
 * lamp whose penumbra is symmetric, but only if both levels are read beyond the penumbra. Since
 * the penumbra's width is in turn measured between those levels, the two are refined in passes.
 */

#include <math.h>

#include <lib/opto/base/median.h>
#include <opto/mlx75306.h>

#include "edges.h"

/* Lengths are in pixels. */
#define MAX_PASSES	12
#define SETTLED		0.005
#define TINY_SLOPE	0.000001
/* The fewest pixels that a level is read from, where there is room */
#define REFERENCE	9
/* The pixels' own width makes a perfect edge look up to 2 wide. */
#define SHARP		2.5
/* In sigmas of a Gaussian slope: its penumbra, and where its far tail starts */
#define GAUSSIAN_PENUMBRA	2.7
#define FAR_TAIL	2.3
/* The most light that the two penumbras may leave in the shadow's middle, as a share */
#define MAX_LEAK	0.04
/* The error that a narrow shadow's width may have, if its floor is not quite dark */
#define NARROW_ERROR	0.15
/* A bright core stands this many counts above the floor, which no noise does. */
#define MIN_CORE	8
/* In counts, what a pixel gives in the dark at room temperature */
#define USUAL_DARK	8
/* The share of the lamp's light up to which a shadow's floor is still dark */
#define MAX_ROOM_LIGHT	0.15
/* The light may differ between the sides by a share for the pixels' spread, and one a pixel. */
#define PIXEL_SPREAD	0.08
#define LAMP_GRADIENT	0.0015

#define NO_DARK_CORE	\
	"the shadow has no dark core, so its width is the lamp's; move the lamp further away"
#define CROWDED		"another shadow lies in the penumbra of the object's"
#define SPOILT_EDGE	"dust or a faulty pixel lies on an edge; --flat bridges a dead pixel"
#define UNLIKE_SIDES	\
	"the light differs between the shadow's sides, so it may be a part of a clear object"

/* One edge. The right one has the line mirrored, so that both lead from the light into the dark. */
struct flank {
	const float *values;
	int count;
	/* The first pixel of the light, and the shadow's first and last */
	int lit, first, last;
	/* If the object has a bright core, where that starts; otherwise 0 */
	double core_at;

	double at;
	/* The width of a straight slope that is as steep, and half of the true, longer one */
	double penumbra, reach;
	/* The light is @bright at @bright_at, and changes by @gradient a pixel. */
	double bright, bright_at, gradient;
	double dark;
	struct run reference;
};

static double bright_at(const struct flank *f, double x)
{
	return f->bright + f->gradient * (x - f->bright_at);
}

/* Return: the share of the lamp that pixel @i sees. */
static double share(const struct flank *f, int i)
{
	return (f->values[i] - f->dark) / max(bright_at(f, i + 0.5) - f->dark, 1.0);
}

/* The mean of @pixels, without those that dust or a fault sets apart from the rest */
static double level_of(const float *values, struct run pixels)
{
	float copy[MLX75306_NUM_PIXELS], middle, tolerance;
	int count = run_length(&pixels), near = 0;
	double sum = 0;

	memcpy(copy, values + pixels.first, count * sizeof(*copy));
	middle = select_rank(copy, count, count / 2);
	tolerance = 3 + 0.15f * fabsf(middle);

	for (int i = 0; i < count; i++) {
		if (fabsf(copy[i] - middle) <= tolerance) {
			sum += copy[i];
			near++;
		}
	}

	return sum / near;
}

static int darkest_of(const float *values, int first, int last)
{
	int darkest = first;

	for (int i = first; i <= last; i++)
		if (values[i] < values[darkest])
			darkest = i;

	return darkest;
}

/* Return: where light that has come through the object ends the dark band of @f; or 0. */
static double find_bright_core(const struct flank *f)
{
	const float *v = f->values;
	float floor_level = v[f->first], rise = MIN_CORE, peak;
	int i, top;

	for (i = f->first; i < f->last; i++) {
		floor_level = min(floor_level, v[i]);
		rise = MIN_CORE + fabsf(floor_level) / 4;
		if (v[i] > floor_level + rise)
			break;
	}

	/* The other edge's slope rises too, but it does not fall again. */
	for (top = i; i <= f->last && v[i] > v[top] - rise; i++)
		if (v[i] > v[top])
			top = i;
	if (i > f->last)
		return 0;

	peak = v[top];
	for (i = darkest_of(v, f->first, top); v[i] < (floor_level + peak) / 2; i++)
		;

	return i;
}

/* Return: the first pixel of the light that no other shadow's penumbra reaches. */
static int first_clear(const struct flank *f)
{
	return f->lit && f->penumbra >= SHARP ? f->lit + lround(f->reach) : f->lit;
}

static void read_bright(struct flank *f)
{
	int span = max(REFERENCE, (int)f->penumbra);
	int outermost = min(first_clear(f), f->first - 1);
	struct run *pixels = &f->reference;

	pixels->last = clamp((int)floor(f->at - f->reach - 0.5), outermost, f->first - 1);
	pixels->first = max(pixels->last - span + 1, outermost);

	f->bright = level_of(f->values, *pixels);
	f->bright_at = (pixels->first + pixels->last + 1) / 2.0;
}

/* The level at @x, on a cubic through the four nearest pixels */
static double interpolate(const struct flank *f, double x)
{
	int i = floor(x - 0.5);
	double t = x - 0.5 - i, v[4];

	for (int k = 0; k < 4; k++)
		v[k] = f->values[clamp(i - 1 + k, 0, f->count - 1)];

	return v[1] + t * (v[2] - v[1]) -
	       t * (1 - t) * ((2 - t) * (v[0] - 2 * v[1] + v[2]) +
			      (1 + t) * (v[1] - 2 * v[2] + v[3])) / 6;
}

/*
 * Return: the counts that the penumbra of @f leaves at @depth within the shadow. By symmetry, as
 * many are missing at that distance outside, where they can be read. Only a diffuse lamp has a far
 * tail, and that is fainter than the noise, so it is taken to be Gaussian.
 */
static double leak_at(const struct flank *f, double depth)
{
	double sigma = f->penumbra / GAUSSIAN_PENUMBRA, outside = f->at - depth;

	if (depth > FAR_TAIL * sigma && f->reach - 0.5 > FAR_TAIL * sigma)
		return (f->bright - f->dark) * erfc(depth / sigma / M_SQRT2) / 2;

	return depth < f->reach ? bright_at(f, outside) - interpolate(f, outside) : 0;
}

/* Return: where the dark band that starts at the edge of @f ends. */
static double band_end(const struct flank *f, const struct flank *other)
{
	return f->core_at ?: f->count - other->at;
}

/* Return: the pixels of the band that neither penumbra reaches; there may be none. */
static struct run umbra_of(const struct flank *f, const struct flank *other)
{
	return (struct run) {
		max((int)ceil(f->at + f->reach - 0.5), f->first),
		min((int)floor(band_end(f, other) - f->reach - 0.5), f->last),
	};
}

/* The level that the middle of a soft shadow would have without the tails of its penumbras */
static double level_under_leak(const struct flank *f, const struct flank *other)
{
	double end = band_end(f, other), middle = (f->at + end) / 2;
	double half = max(0.5, (f->reach - f->penumbra / 2) / 6), sum = 0;
	int first = clamp((int)ceil(middle - half - 0.5), f->first, f->last);
	int last = clamp((int)floor(middle + half - 0.5), first, f->last);

	for (int i = first; i <= last; i++)
		sum += f->values[i] - leak_at(f, i + 0.5 - f->at) - leak_at(other, end - i - 0.5);

	return sum / (last - first + 1);
}

static double darkest_level(const struct flank *f)
{
	return f->values[darkest_of(f->values, f->first, f->core_at ? f->core_at - 1 : f->last)];
}

static double read_dark(const struct flank *f, const struct flank *other, bool is_spot)
{
	int span = max(REFERENCE, (int)(2 * f->penumbra));
	struct run umbra = umbra_of(f, other);

	/* The tails of a diffuse lamp still leave a trace in a short umbra. */
	if (run_length(&umbra) > max(0.0, f->reach - f->penumbra * 0.75)) {
		umbra.last = min(umbra.last, umbra.first + span - 1);
		return level_of(f->values, umbra);
	}

	/* The peak of a round spot lies between two pixels. */
	if (is_spot && f->penumbra > 2)
		return min(darkest_level(f), interpolate(f, (f->at + band_end(f, other)) / 2));

	if (f->penumbra >= SHARP && !f->core_at)
		return level_under_leak(f, other);

	return darkest_level(f);
}

/* Return: where the slope of @f crosses the share @level. */
static double crossing(const struct flank *f, double level)
{
	int i = clamp((int)f->at, f->lit + 1, f->last);
	double before, after;

	while (i < f->last && share(f, i) >= level)
		i++;
	while (i > f->lit + 1 && share(f, i - 1) < level)
		i--;

	before = share(f, i - 1);
	after = share(f, i);

	return i - 0.5 + clamp((before - level) / max(before - after, TINY_SLOPE), 0.0, 1.0);
}

/*
 * A lamp with a hard rim gives a slope that ends abruptly, and a diffuse one gives long tails.
 * The unlit half of the slope tells which, since the pixels' spread does not disturb it.
 */
static void read_penumbra(struct flank *f, bool is_spot)
{
	double high = crossing(f, 0.75), half = crossing(f, 0.5), low = crossing(f, 0.25);
	double quarter = fabs((is_spot ? high : low) - half);
	double tail = fabs(crossing(f, is_spot ? 0.95 : 0.05) - half);

	f->penumbra = 2 * (low - high);
	/* These weights give the end of a straight slope, and 3.1 sigma of a Gaussian one. */
	f->reach = 0.5 + clamp(4.06 * tail - 5.3 * quarter, f->penumbra / 2, f->penumbra * 1.25);
}

/* The mean share of the @width pixels from @first on */
static double mean_share(const struct flank *f, int first, int width)
{
	double sum = 0;

	for (int i = first; i < first + width; i++)
		sum += share(f, clamp(i, 0, f->count - 1));

	return sum / width;
}

/*
 * Return: where the light crosses half way, once it is averaged over @width pixels. That keeps
 * a symmetric slope in its place, and quiets its noise.
 *
 * On a gentle slope the crossing is a linear interpolation. A sharp edge lies within one pixel,
 * whose level then tells how much of it is covered. Capping the slope at half the contrast a pixel
 * turns the first rule into the second.
 */
static double locate_edge(const struct flank *f, int width)
{
	int i = clamp((int)f->at, f->lit + 1, f->last), back = width / 2;
	double before, after, slope;

	while (i < f->last && mean_share(f, i - back, width) >= 0.5)
		i++;
	while (i > f->lit + 1 && mean_share(f, i - 1 - back, width) < 0.5)
		i--;

	before = mean_share(f, i - 1 - back, width);
	after = mean_share(f, i - back, width);
	slope = clamp(before - after, TINY_SLOPE, 0.5);

	return i - back + (width - 1) / 2.0 + clamp((before + after - 1) / (2 * slope), -0.5, 0.5);
}

/* A spot with no flat top has no symmetric slopes, so it is measured at half its peak. */
static int smoothing_of(const struct flank *f, const struct flank *other, bool is_spot)
{
	struct run umbra = umbra_of(f, other);

	if (f->penumbra < SHARP || (is_spot && run_length(&umbra) <= 0))
		return 1;

	return lround(f->penumbra * 0.8);
}

static void read_levels(struct flank *f, bool is_spot)
{
	double apart;

	read_bright(&f[0]);
	read_bright(&f[1]);

	apart = f->count - f[1].bright_at - f[0].bright_at;
	f[0].gradient = (f[1].bright - f[0].bright) / apart;
	f[1].gradient = -f[0].gradient;

	f[0].dark = read_dark(&f[0], &f[1], is_spot);
	f[1].dark = read_dark(&f[1], &f[0], is_spot);
}

/* Return: how far the edges have moved, and the penumbra's ends, beyond which levels are read. */
static double refine(struct flank *f, bool is_spot)
{
	double old_reach = f[0].reach, moved;

	read_levels(f, is_spot);
	read_penumbra(&f[0], is_spot);
	read_penumbra(&f[1], is_spot);

	/* One lamp gives both edges the same penumbra. */
	f[0].penumbra = (f[0].penumbra + f[1].penumbra) / 2;
	f[0].reach = (f[0].reach + f[1].reach) / 2;
	f[1].penumbra = f[0].penumbra;
	f[1].reach = f[0].reach;
	moved = fabs(f[0].reach - old_reach);

	for (int side = 0; side < 2; side++) {
		double at = locate_edge(&f[side], smoothing_of(&f[side], &f[!side], is_spot));

		moved += fabs(at - f[side].at);
		f[side].at = at;
	}

	return moved;
}

/*
 * An object that is narrower than the penumbra never hides the whole lamp. Its shadow is pale and
 * as wide as the penumbra, and it can have a flat floor like any other. So the shadow must be wider
 * than a slope of this steepness needs to reach darkness. A floor that is paler than the sensor's
 * dark level is a room's light if it is faint and long. Otherwise the shadow must be so much wider
 * that no lamp's tails can be the cause.
 */
static bool has_dark_core(const struct flank *f, const struct flank *other)
{
	double width = band_end(f, other) - f->at, bright = max(bright_at(f, f->at), 1.0);
	double paleness = clamp(f->dark / bright, 0.0, 0.99);
	double stray = max(darkest_level(f) - USUAL_DARK, 0.0) / bright;
	struct run umbra = umbra_of(f, other);
	double margin = min(1.01 + 10 * stray, 2.5);

	if (stray < MAX_ROOM_LIGHT && run_length(&umbra) > 1 + f->penumbra / 4)
		margin = min(margin, 1.05);

	if (f->penumbra < SHARP && width * paleness <= NARROW_ERROR)
		return true;
	if (width < margin * f->penumbra / (1 - paleness) + 0.5)
		return false;
	if (run_length(&umbra) > 0)
		return true;

	return !f->core_at && leak_at(f, width / 2) + leak_at(other, width / 2) < MAX_LEAK * bright;
}

/* On a clean slope the light only falls, but for the pixels' spread. */
static bool is_clean(const struct flank *f)
{
	int first = max((int)(f->at - f->reach), 0);
	int last = min((int)(f->at + f->penumbra / 2), f->last);

	for (int i = first; f->penumbra >= SHARP && i + 2 <= last; i++)
		if (share(f, i) < 0.6 * share(f, i + 2) - 0.05)
			return false;

	return true;
}

/* Whether the light on the other side is what the lamp's own unevenness beside @f leads to */
static bool is_lit_alike(const struct flank *f, const struct flank *other)
{
	struct run far = { first_clear(f), first_clear(f) + REFERENCE - 1 };
	double apart = f->count - other->bright_at - f->bright_at, slope = 0;
	double bright = max(f->bright, other->bright);

	if (far.last < f->reference.first)
		slope = (f->bright - level_of(f->values, far)) /
			(f->bright_at - far.first - REFERENCE / 2.0);

	return fabs(other->bright - f->bright) <=
	       (PIXEL_SPREAD + LAMP_GRADIENT * apart) * bright + 3 * fabs(slope) * apart;
}

static const char *check_flank(const struct flank *f, const struct flank *other, bool is_spot)
{
	if (f->penumbra >= SHARP && f->at - f->reach < first_clear(f) + 0.5)
		return f->lit ? CROWDED : RUNS_OFF;
	if (is_spot)
		return NULL;
	if (!has_dark_core(f, other))
		return NO_DARK_CORE;

	return is_clean(f) ? NULL : SPOILT_EDGE;
}

static double centre_of_darkness(const struct flank *f, const struct shadow *shadow)
{
	int first = max((int)(shadow->left - f->reach), 0);
	int last = min((int)(shadow->right + f->reach), f->count - 1);
	double weight = 0, moment = 0;

	for (int i = first; i <= last; i++) {
		weight += 1 - share(f, i);
		moment += (1 - share(f, i)) * (i + 0.5);
	}

	return weight > 0 ? moment / weight : (shadow->left + shadow->right) / 2;
}

static void begin_flank(struct flank *f, const float *values, const struct outline *o, int lit,
			int first)
{
	*f = (struct flank) {
		.values = values,
		.count = o->count,
		.lit = lit,
		.first = first,
		.last = first + run_length(&o->object) - 1,
		.at = first,
		.reach = SHARP / 2,
	};

	if (!o->is_spot)
		f->core_at = find_bright_core(f);
}

const char *measure_edges(const struct outline *o, struct shadow *shadow)
{
	float mirrored[MLX75306_NUM_PIXELS];
	int end = o->count - 1, passes = 0;
	const char *problem;
	struct flank f[2];

	for (int i = 0; i <= end; i++)
		mirrored[i] = o->values[end - i];

	begin_flank(&f[0], o->values, o, o->clear.first, o->object.first);
	begin_flank(&f[1], mirrored, o, end - o->clear.last, end - o->object.last);

	/* The first pass only guesses the penumbra, however little it moves the edges. */
	refine(f, o->is_spot);
	while (refine(f, o->is_spot) > SETTLED && ++passes < MAX_PASSES)
		;

	*shadow = (struct shadow) {
		.left = f[0].at,
		.right = o->count - f[1].at,
		.reach = f->reach,
		.light = (f[0].bright + f[1].bright) / 2,
		.floor = (f[0].dark + f[1].dark) / 2,
		.used = { f[0].reference.first, end - f[1].reference.first },
	};
	shadow->centroid = centre_of_darkness(f, shadow);

	problem = check_flank(&f[0], &f[1], o->is_spot) ?: check_flank(&f[1], &f[0], o->is_spot);
	if (problem || o->is_spot)
		return problem;

	return is_lit_alike(&f[0], &f[1]) || is_lit_alike(&f[1], &f[0]) ? NULL : UNLIKE_SIDES;
}
