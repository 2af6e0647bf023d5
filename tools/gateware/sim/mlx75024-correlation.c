// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include "mlx75024-correlation.h"

/* The low-pass filter reaches this many periods either way. */
#define FILTER_PERIODS	3
#define MAX_PERIOD	64
#define MAX_REACH	(FILTER_PERIODS * MAX_PERIOD + 1)
/* Seven bytes of slots can be read from any slot on with one load. */
#define CHUNK_SLOTS	56

void waveforms_clear(struct waveforms *w)
{
	*w = (struct waveforms) { .mix = w->mix, .light = w->light, .capacity = w->capacity };
}

void waveforms_free(struct waveforms *w)
{
	free(w->mix);
	free(w->light);
}

static void note_mix_rise(struct waveforms *w, u32 slot)
{
	u32 period = slot - w->last_mix_rise;

	if (!w->mix_rises)
		w->first_mix_rise = slot;
	else if (!w->shortest_period || period < w->shortest_period)
		w->shortest_period = period;

	w->mix_rises++;
	w->last_mix_rise = slot;
}

void waveforms_add(struct waveforms *w, u8 mix, u8 light)
{
	u8 before = w->ticks ? w->mix[w->ticks - 1] >> 7 : 0;

	for (u8 rises = mix & ~(mix << 1 | before); rises; rises &= rises - 1)
		note_mix_rise(w, 8 * w->ticks + __builtin_ctz(rises));

	if (w->ticks + sizeof(u64) >= w->capacity) {
		w->capacity = 2 * w->capacity + 4096;
		w->mix = realloc(w->mix, w->capacity);
		w->light = realloc(w->light, w->capacity);
	}

	w->mix[w->ticks] = mix;
	w->light[w->ticks] = light;
	w->ticks++;
	w->lit_slots += __builtin_popcount(light);
}

static double mean_period(const struct waveforms *w)
{
	if (w->mix_rises < 2)
		return 8;

	return min((w->last_mix_rise - w->first_mix_rise) / (w->mix_rises - 1.0), 1.0 * MAX_PERIOD);
}

static u64 chunk_at(const u8 *slots, long first, long count)
{
	u64 chunk;

	memcpy(&chunk, slots + first / 8, sizeof(chunk));

	return chunk >> first % 8 & ((1ULL << count) - 1);
}

/* The match for a whole number of slots, over the time in which both waveforms run */
static double match_at(const struct waveforms *w, long delay)
{
	long overlap = 8 * (long)w->ticks - labs(delay);
	long mix_start = max(delay, 0L), light_start = max(-delay, 0L);
	long lit = 0, to_tap_a = 0;

	for (long at = 0; at < overlap; at += CHUNK_SLOTS) {
		long count = min(overlap - at, (long)CHUNK_SLOTS);
		u64 light = chunk_at(w->light, light_start + at, count);

		lit += __builtin_popcountll(light);
		to_tap_a += __builtin_popcountll(light & chunk_at(w->mix, mix_start + at, count));
	}

	return lit ? (2.0 * to_tap_a - lit) / lit : 0;
}

static double sinc(double x)
{
	return x ? sin(M_PI * x) / (M_PI * x) : 1;
}

/* A Blackman window's low-pass, which leaves square waves a cosine of amplitude 1 */
static double smooth_tap(double offset, double period)
{
	double angle = M_PI * offset / (FILTER_PERIODS * period);
	double window = 0.42 + 0.5 * cos(angle) + 0.08 * cos(2 * angle);
	double gain = M_PI * M_PI / 8 * pow(sinc(1 / period), 2);

	if (fabs(angle) >= M_PI)
		return 0;

	return gain * 4 / period * sinc(4 * offset / period) * window;
}

/* The function max(@x, 0), blurred by a Gaussian */
static double blurred_ramp(double x, double blur)
{
	double z = x / blur;

	if (!blur)
		return max(x, 0.0);

	return x * erfc(-z / M_SQRT2) / 2 + blur * exp(-z * z / 2) / sqrt(2 * M_PI);
}

/* Between whole slots, the match of square edges is a straight line. */
static double sharp_tap(double offset, double blur)
{
	return blurred_ramp(offset + 1, blur) - 2 * blurred_ramp(offset, blur) +
	       blurred_ramp(offset - 1, blur);
}

void correlate(const struct waveforms *w, struct edge_shape softness, double least_delay,
	       double most_delay, struct curve *curve)
{
	double matches[CURVE_MAX_SLOTS + 2 * MAX_REACH + 2], taps[2 * MAX_REACH + 1];
	double period = mean_period(w);
	int reach = FILTER_PERIODS * period + 1;
	int first = floor(least_delay);
	int slots = min(ceil(most_delay) - first + 1, 1.0 * CURVE_MAX_SLOTS);
	double *match = matches + reach;

	for (int slot = -reach; slot <= slots + reach; slot++)
		match[slot] = match_at(w, first + slot);

	curve->first_delay = first;
	curve->points = slots * CURVE_POINTS_A_SLOT;

	for (int point = 0; point < CURVE_POINTS_A_SLOT; point++) {
		double part = (double)point / CURVE_POINTS_A_SLOT;

		for (int k = -reach; k <= reach; k++)
			taps[reach + k] = softness.harmonic * sharp_tap(part - k, softness.blur) +
					  (1 - softness.harmonic) * smooth_tap(part - k, period);

		for (int slot = 0; slot < slots; slot++) {
			double sum = 0;

			for (int k = -reach; k <= reach; k++)
				sum += taps[reach + k] * match[slot + k];

			curve->match[slot * CURVE_POINTS_A_SLOT + point] = sum;
		}
	}
}
