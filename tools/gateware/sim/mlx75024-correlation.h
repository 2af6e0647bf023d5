/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How well the light of one integration, once delayed, matches DMIX.
 *
 * Both waveforms are taken slot by slot as the core made them, so that whatever
 * its rounding of edges does to the distances shows. Times are in slots.
 */
#ifndef SIM_MLX75024_CORRELATION_H
#define SIM_MLX75024_CORRELATION_H

#include <opto/types.h>

#define CURVE_POINTS_A_SLOT	16
#define CURVE_MAX_SLOTS		512

struct waveforms {
	/* Eight slots a tick, bit 0 first */
	u8 *mix, *light;
	size_t ticks, capacity;
	u32 lit_slots;
	u32 mix_rises, first_mix_rise, last_mix_rise;
	/* The shortest time from one rise of DMIX to the next; 0 before the second */
	u32 shortest_period;
};

/* What the emitter and the pixel make of square edges */
struct edge_shape {
	/* The share that is left of all above twice the modulation frequency */
	double harmonic;
	/* The deviation of a Gaussian, which then blurs that share */
	double blur;
};

struct curve {
	int first_delay, points;
	/* 1 where all the light goes to tap A, and -1 for tap B */
	float match[CURVE_MAX_SLOTS * CURVE_POINTS_A_SLOT + 1];
};

void waveforms_clear(struct waveforms *w);
void waveforms_add(struct waveforms *w, u8 mix, u8 light);
void waveforms_free(struct waveforms *w);

void correlate(const struct waveforms *w, struct edge_shape softness, double least_delay,
	       double most_delay, struct curve *curve);

static inline float curve_at(const struct curve *curve, float delay)
{
	float place = (delay - curve->first_delay) * CURVE_POINTS_A_SLOT;
	int point = clamp((int)place, 0, curve->points - 2);
	float part = clamp(place - point, 0.0f, 1.0f);

	return curve->match[point] + part * (curve->match[point + 1] - curve->match[point]);
}

#endif
