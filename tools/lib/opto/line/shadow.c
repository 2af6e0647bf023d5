// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * Which of a line's dark runs are the object, and which are dust, a holder or another object.
 */

#include <math.h>

#include <opto/mlx75306.h>

#include "shadow.h"

/* Less than this is noise, or less than this share is the pixels' spread. */
#define MIN_CONTRAST		16
#define MIN_RELATIVE_CONTRAST	0.3f
#define PARTING_SHARE		0.62f
/* A speck darkens one or two pixels. */
#define SPECK_WIDTH		2.5
/* A shadow this many times narrower than the object's is taken for dust, unless it is near. */
#define DUST_RATIO		5
/* Light that has come through an object differs by more than the pixels' spread from the rest. */
#define DIM_CORE		0.9
#define BRIGHT_CORE		1.2
/* Spots whose peaks differ by less than this share are equally bright. */
#define SAME_BRIGHTNESS		0.02f

#define SPOT_RUNS_OFF	"the brightest spot runs off the end of the window"
#define HOLDER		\
	"a shadow that runs off the end may be the object, or a part of it; if it is a holder, give --min-width"
#define SEVERAL		\
	"there are two shadows, of two objects or of one clear one; --window or --min-width can pick an object"

struct search {
	const float *values;
	int count;
	double min_width;
	int runs;
	struct run run[MLX75306_NUM_PIXELS / 2 + 1];
};

static float highest_of(const float *values, int first, int last)
{
	float highest = values[first];

	for (int i = first; i <= last; i++)
		highest = max(highest, values[i]);

	return highest;
}

static float lowest_of(const float *values, int first, int last)
{
	float lowest = values[first];

	for (int i = first; i <= last; i++)
		lowest = min(lowest, values[i]);

	return lowest;
}

static bool has_contrast(float low, float high)
{
	return high - low >= max((float)MIN_CONTRAST, high * MIN_RELATIVE_CONTRAST);
}

/*
 * Find the runs that are under half way from @dark to @light. On a soft edge the pixels' spread
 * can cross that more than once, so only a clear rise parts two runs.
 */
static void find_runs(struct search *s, float dark, float light)
{
	bool parted = true;

	for (int i = 0; i < s->count; i++) {
		float share = (s->values[i] - dark) / (light - dark);

		parted |= share >= PARTING_SHARE;
		if (share >= 0.5f)
			continue;

		if (parted)
			s->run[s->runs++].first = i;
		s->run[s->runs - 1].last = i;
		parted = false;
	}
}

static bool is_cut(const struct search *s, const struct run *run)
{
	return !run->first || run->last == s->count - 1;
}

static bool is_speck(const struct run *run)
{
	return run_length(run) < SPECK_WIDTH;
}

static int gap_between(const struct run *a, const struct run *b)
{
	return max(a->first - b->last, b->first - a->last) - 1;
}

static const char *measure(const struct search *s, struct run object, bool is_spot,
			   struct shadow *shadow)
{
	struct outline outline = { s->values, s->count, is_spot, object, { 0, s->count - 1 } };

	/* The light is read past specks, since its mean leaves them out. */
	for (const struct run *run = s->run; run < s->run + s->runs; run++) {
		if (is_speck(run) && !is_cut(s, run))
			continue;

		if (run->last < object.first)
			outline.clear.first = run->last + 1;
		else if (run->first > object.last)
			outline.clear.last = min(outline.clear.last, run->first - 1);
	}

	return measure_edges(&outline, shadow);
}

/* Return: NULL, or why something of @width is no object. @speck says what else it would be. */
static const char *check_width(const struct search *s, double width, const char *speck)
{
	if (s->min_width == SHADOW_USUAL_WIDTH)
		return width < SPECK_WIDTH ? speck : NULL;

	return width < s->min_width ? "the object is under --min-width" : NULL;
}

/* Whether @other may be cast by the same object as @run */
static bool may_belong(const struct search *s, const struct run *run, const struct run *other)
{
	int gap = gap_between(run, other), length = run_length(other);

	if (gap < SPECK_WIDTH)
		return true;

	/* With a least width the user vouches that a shadow at an end is the holder's. */
	if (is_cut(s, other) && s->min_width != SHADOW_USUAL_WIDTH)
		return false;
	/* Of a band that is only coming into view, no more is known than that it is near. */
	if (is_cut(s, other) && gap <= run_length(run) * (is_speck(other) ? 0.5 : 2))
		return true;
	if (length < s->min_width - 1)
		return false;
	if (is_speck(other))
		return !is_speck(run) && 2 * length >= run_length(run);

	/* The two walls of a glass tube can be any distance apart. */
	return length * DUST_RATIO >= run_length(run) || gap <= DUST_RATIO * length;
}

/* Whether the light between the bands @a and @b of @shadow must have come through the object */
static bool is_core(const struct search *s, const struct run *a, const struct run *b,
		    const struct shadow *shadow)
{
	int first = min(a->last, b->last) + 1, gap = gap_between(a, b);
	float peak = highest_of(s->values, first, first + gap - 1);

	/* A narrow gap between two objects is dim too, and a single pixel can be stuck. */
	if (gap < max(SPECK_WIDTH, 2 * shadow->reach))
		return false;

	return peak < DIM_CORE * shadow->light || peak > BRIGHT_CORE * shadow->light;
}

/* Measure the object that casts @widest, which takes in a second band if it is a clear one. */
static const char *measure_object(const struct search *s, const struct run *widest,
				  struct shadow *shadow)
{
	const struct run *band = NULL;
	const char *problem;
	struct run both;

	for (const struct run *other = s->run; other < s->run + s->runs; other++) {
		if (other == widest || !may_belong(s, widest, other))
			continue;
		if (is_cut(s, other))
			return HOLDER;
		if (band)
			return SEVERAL;

		band = other;
	}

	if (!band)
		return measure(s, *widest, false, shadow);

	both = (struct run) { min(widest->first, band->first), max(widest->last, band->last) };
	problem = measure(s, both, false, shadow);

	return is_core(s, widest, band, shadow) ? problem : SEVERAL;
}

/* The lamp is judged at the line's ends where it can be, since a glass rod's core outshines it. */
static float lamp_level(const float *values, int count, float low, float high)
{
	float end = max(values[0], values[count - 1]);

	return has_contrast(low, end) && end > high / 3 ? end : high;
}

const char *find_shadow(const float *values, int count, double min_width, struct shadow *shadow)
{
	static const char dust[] =
		"the widest shadow is as narrow as dust or a dead pixel; --min-width takes it";
	float low = lowest_of(values, 0, count - 1), high = highest_of(values, 0, count - 1);
	struct search s = { .values = values, .count = count, .min_width = min_width };
	const struct run *widest = NULL;

	if (!has_contrast(low, high))
		return NO_CONTRAST;

	find_runs(&s, low, lamp_level(values, count, low, high));
	for (const struct run *run = s.run; run < s.run + s.runs; run++)
		if (!is_cut(&s, run) && (!widest || run_length(run) > run_length(widest)))
			widest = run;
	if (!widest)
		return RUNS_OFF;

	return measure_object(&s, widest, shadow) ?:
	       check_width(&s, shadow->right - shadow->left, dust);
}

/* Return: the brightest run of the negated line; of equally bright ones, the widest. */
static const struct run *brightest_run(const struct search *s)
{
	const struct run *best = NULL;
	float peak = 0;

	for (const struct run *run = s->run; run < s->run + s->runs; run++)
		if (run_length(run) >= s->min_width - 1)
			peak = min(peak, lowest_of(s->values, run->first, run->last));

	for (const struct run *run = s->run; run < s->run + s->runs; run++)
		if (lowest_of(s->values, run->first, run->last) <= peak * (1 - SAME_BRIGHTNESS) &&
		    (!best || run_length(run) > run_length(best)))
			best = run;

	return best;
}

const char *find_spot(const float *values, int count, double min_width, struct shadow *spot)
{
	static const char hot_pixel[] =
		"the brightest spot is as narrow as a stuck pixel; --min-width takes or skips it";
	float low = lowest_of(values, 0, count - 1), high = highest_of(values, 0, count - 1);
	float negated[MLX75306_NUM_PIXELS];
	struct search s = { .values = negated, .count = count, .min_width = min_width };
	const struct run *brightest;

	if (!has_contrast(low, high))
		return NO_CONTRAST;

	for (int i = 0; i < count; i++)
		negated[i] = -values[i];

	find_runs(&s, -high, -low);
	brightest = brightest_run(&s);
	if (!brightest)
		return NO_CONTRAST;
	if (is_cut(&s, brightest))
		return SPOT_RUNS_OFF;

	for (const struct run *other = s.run; other < s.run + s.runs; other++)
		if (other != brightest && gap_between(brightest, other) < SPECK_WIDTH)
			return "dust or a dead pixel splits the spot in two";

	return measure(&s, *brightest, true, spot) ?:
	       check_width(&s, spot->right - spot->left, hot_pixel);
}
