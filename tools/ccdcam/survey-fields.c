// SPDX-License-Identifier: GPL-2.0-only
/*
 * Non-uniformity and defective pixels, by the 1536 regions. On a colour sensor
 * each place in the filter's pattern counts as a colour, so that the pattern's
 * origin does not matter.
 */

#include <math.h>

#include <lib/cli/cli.h>
#include <lib/opto/base/median.h>
#include <lib/opto/ccd/image.h>

#include "survey.h"

#define SIDE		137
#define ACROSS		48
#define REGIONS		1536
#define MAX_COLOURS	16
#define CENTRE_X	3272
#define CENTRE_Y	2176
#define CENTRE_SIDE	100
#define FLAT_DEFECT	0.12
#define LANES		8
/* So that a pixel exactly at a threshold is not lost to rounding */
#define NUDGE		(1 - 1 / 1e7)
#define TOO_MANY	"it has over a million defects"

struct moments {
	double sum, squares, count;
	float lo, hi;
};

/* Every @step-th pixel of a square, from the first that is of @colour */
struct patch {
	int x, y, right, bottom, step;
};

static struct patch patch_of(int x, int y, int side, int period, int colour)
{
	return (struct patch) { x + ((colour - x) & (period - 1)),
			       y + ((colour / period - y) & (period - 1)), x + side, y + side,
			       period };
}

static struct patch region(int n, int period, int colour)
{
	return patch_of(KAI29050_BORDER + n % ACROSS * SIDE, KAI29050_BORDER + n / ACROSS * SIDE,
			SIDE, period, colour);
}

static int gather(const float *pixels, struct patch p, float *out)
{
	int n = 0;

	for (int y = p.y; y < p.bottom; y += p.step) {
		const float *row = pixels + y * KAI29050_WIDTH;

		if (p.step == 1)
			memcpy(out + n, row + p.x, (p.right - p.x) * sizeof(*out));
		for (int x = p.x, i = n; p.step > 1 && x < p.right; x += p.step)
			out[i++] = row[x];
		n += DIV_ROUND_UP(p.right - p.x, p.step);
	}

	return n;
}

/* In lanes, and about the first value, so that floats suffice and the compiler can vectorise */
static VECTORISED struct moments moments_of(const float *pixels, struct patch p)
{
	static float v[SIDE * SIDE + LANES];
	float sum[LANES] = { }, squares[LANES] = { }, lo[LANES] = { }, hi[LANES] = { }, origin;
	int count = gather(pixels, p, v);
	struct moments m = { .count = count };

	origin = median((float[]) { v[0], v[count / 3], v[count - 1] }, 3);
	for (int k = 0; k < LANES; k++)
		v[count + k] = origin;

	for (int i = 0; i < count; i += LANES) {
		for (int k = 0; k < LANES; k++) {
			float d = v[i + k] - origin;

			sum[k] += d;
			squares[k] += d * d;
			lo[k] = d < lo[k] ? d : lo[k];
			hi[k] = d > hi[k] ? d : hi[k];
		}
	}

	for (int k = 0; k < LANES; k++) {
		m.sum += sum[k];
		m.squares += squares[k];
		m.lo = min(m.lo, lo[k]);
		m.hi = max(m.hi, hi[k]);
	}
	m.squares += origin * (2 * m.sum + m.count * origin);
	m.sum += m.count * origin;
	m.lo += origin;
	m.hi += origin;

	return m;
}

static float median_of(const float *pixels, struct patch p)
{
	static float v[SIDE * SIDE];

	return median(v, gather(pixels, p, v));
}

static double rms_percent(struct moments m)
{
	double mean = m.sum / m.count;

	return 100 * sqrt(max(m.squares / m.count - mean * mean, 0.0)) / mean;
}

/* What a pixel's difference from its region's median makes it; NAN turns one off. */
struct limits {
	double bright, lesser_bright, dark;
	size_t *lesser_count;
};

/* Return: false if the map is full. */
static bool add_defect(struct survey *s, int x, int y, enum defect_kind kind)
{
	int ret = defects_add(&s->major, x, y, kind);

	if (ret == -ENOMEM)
		die("out of memory");

	return !ret;
}

static bool find_defects(struct survey *s, const float *pixels, struct patch p, struct moments m,
			 const struct limits *limit)
{
	/* Subtracting black has rounded each pixel by up to this much. */
	double slack = max(fabsf(m.lo), fabsf(m.hi)) / 4e6, middle;

	/* Most regions have no defect, and need no median to show it. */
	if (m.hi - m.lo + 2 * slack < fmin(fmin(limit->bright, limit->lesser_bright), limit->dark))
		return true;

	middle = median_of(pixels, p);
	for (int y = p.y; y < p.bottom; y += p.step) {
		for (int x = p.x; x < p.right; x += p.step) {
			double d = pixels[y * KAI29050_WIDTH + x] - middle;

			if (d + slack >= limit->bright || slack - d >= limit->dark) {
				if (!add_defect(s, x, y, d > 0 ? DEFECT_BRIGHT : DEFECT_DARK))
					return false;
			} else if (d + slack >= limit->lesser_bright) {
				++*limit->lesser_count;
			}
		}
	}

	return true;
}

const char *survey_dark(struct survey *s, const float *pixels)
{
	const struct limits limits = {
		.bright = (s->hot ? 565 : 183) / s->mv_per_count * NUDGE,
		.lesser_bright = s->hot ? 282 / s->mv_per_count * NUDGE : NAN,
		.dark = NAN,
		.lesser_count = &s->minor_bright,
	};
	double lo = INFINITY, hi = -INFINITY;

	for (int n = 0; n < REGIONS; n++) {
		struct moments m = moments_of(pixels, region(n, 1, 0));

		lo = min(lo, m.sum / m.count);
		hi = max(hi, m.sum / m.count);
		if (!find_defects(s, pixels, region(n, 1, 0), m, &limits))
			return TOO_MANY;
	}
	s->dsnu_mvpp = (hi - lo) * s->mv_per_count;

	return NULL;
}

static double centre_rms(const struct survey *s, const float *pixels, int period, int colour)
{
	struct patch p = patch_of(CENTRE_X, CENTRE_Y, CENTRE_SIDE, period, colour);
	struct moments m = { };

	for (int y = p.y; y < p.bottom; y += p.step) {
		for (int x = p.x; x < p.right; x += p.step) {
			double value = pixels[y * KAI29050_WIDTH + x];

			if (defects_find(&s->major, x, y))
				continue;
			m.sum += value;
			m.squares += value * value;
			m.count++;
		}
	}

	return rms_percent(m);
}

const char *survey_flat(struct survey *s, const float *pixels)
{
	static struct moments regions[REGIONS][MAX_COLOURS];
	int period = filter_period(s->filter), colours = period * period;

	for (int n = 0; n < REGIONS; n++)
		for (int c = 0; c < colours; c++)
			regions[n][c] = moments_of(pixels, region(n, period, c));

	for (int c = 0; c < colours; c++) {
		struct limits limits = { .bright = NAN, .lesser_count = &s->flat_bright };
		double lo = INFINITY, hi = -INFINITY, signal;
		struct moments all = { };

		for (int n = 0; n < REGIONS; n++) {
			all.sum += regions[n][c].sum;
			all.squares += regions[n][c].squares;
			all.count += regions[n][c].count;
			lo = min(lo, regions[n][c].sum / regions[n][c].count);
			hi = max(hi, regions[n][c].sum / regions[n][c].count);
		}

		signal = all.sum / all.count;
		if (signal * s->mv_per_count < 10)
			return "it has under 10 mV of signal; check the light and --mv-per-count";
		s->signal_mv = max(s->signal_mv, signal * s->mv_per_count);
		s->global_rms = max(s->global_rms, rms_percent(all));
		s->global_pp = max(s->global_pp, 100 * (hi - lo) / signal);

		limits.dark = FLAT_DEFECT * signal;
		limits.lesser_bright = limits.dark;
		for (int n = 0; n < REGIONS; n++)
			if (!find_defects(s, pixels, region(n, period, c), regions[n][c], &limits))
				return TOO_MANY "; if the sensor has a filter, give --colour";
	}

	defects_sort(&s->major);
	for (int c = 0; c < colours; c++)
		s->center_rms = fmax(s->center_rms, centre_rms(s, pixels, period, c));

	return NULL;
}
