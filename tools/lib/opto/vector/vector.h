/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The loops that touch every sample, for each instruction set.
 *
 * They are written once, in the files that loops.h includes. Each of avx2.c, neon.c and
 * portable.c gives the few operations that C's vector types lack, and includes the loops.
 *
 * A picture goes through them in strips, which stay in the CPU's first cache from the
 * checksum to the distances. Every count of pixels is a multiple of VECTOR_PIXELS.
 */
#ifndef LIBOPTO_VECTOR_H
#define LIBOPTO_VECTOR_H

#include <lib/opto/libopto.h>

#include "checksum.h"

#define VECTOR_PIXELS	16
#define STRIP_PIXELS	512
#define MAX_MM		65535
/* An unwrapped distance counts only if it fits this many times better than any other. */
#define UNWRAP_MARGIN	3
/* Smoothing takes in so many pixels on each side. */
#define SMOOTH_REACH	2

/* For a modulation of amplitude A that comes back with the phase p: A cos p and A sin p */
struct phasor_strip {
	float x[STRIP_PIXELS], y[STRIP_PIXELS];
	/*
	 * The counts that the lowest tap had left before saturation; 0 if it was saturated.
	 * Without taps, 1 stands for any headroom.
	 */
	float headroom[STRIP_PIXELS];
} __aligned(64);

/* A strip's samples, as the core sends them */
struct raw_strip {
	/* Those of the first phase, or I; the next phase's are @stride further on */
	const u16 *samples;
	size_t stride;
	bool iq, mirror;
	/* The taps use all 16 bits, so the difference of two may not fit in as many. */
	bool full_range;
	/* A tap at or below this is saturated. */
	u16 saturation;
};

enum plane_kind {
	/* Taps A and B of each phase */
	PLANES_TAPS,
	/* Tap A's signal less tap B's, of each phase */
	PLANES_DIFFERENCES,
	PLANES_IQ,
};

/* A strip's samples, from planes in image order */
struct plane_strip {
	/* Those of the first plane; the next plane's are @stride further on */
	const float *values;
	size_t stride;
	enum plane_kind kind;
	/* A tap at or below this is saturated. */
	float saturation;
	/* What each phase adds to x and to y; NULL for the core's delays */
	const float *cosine, *sine;
};

/*
 * The variance of either part of a pixel's phasor. It is @at_saturation, less @per_count for each
 * count of the pixel's headroom, plus @per_amplitude for each of its amplitude; and at least @dark.
 */
struct variance {
	float at_saturation, per_count, per_amplitude, dark;
};

static inline struct variance variance_times(struct variance v, double factor)
{
	return (struct variance) {
		v.at_saturation * factor, v.per_count * factor, v.per_amplitude * factor,
		v.dark * factor,
	};
}

/* How one sum of phasors becomes phases and amplitudes */
struct phase_job {
	const struct phasor_strip *phasors;
	/* Times @gain, phasors have a size whose square a float can hold. */
	float gain;
	/* An amplitude of one count, after @gain */
	float one_count;
	/*
	 * The square of a valid amplitude, after @gain, is at least @min_power. Light adds noise,
	 * so it is also at least @saturated_min_power, less so much for each count of headroom.
	 */
	float min_power, saturated_min_power, min_power_per_count;
	/* After @gain. Its dark must be over 0. */
	struct variance variance;
	/* A full turn, in mm */
	float range;

	/* Each pixel's error in mm; NULL without a calibration, and the rest is then unused */
	const float *pixel_error;
	float turns_per_mm;
	float sign;
	/* The error that all share, in turns: constant, and by cos and sin of 4 and of 8 phases */
	float offset, harmonic[4];
};

/* Where a strip of the picture goes. These are as in struct opto_depth. */
struct picture_strip {
	u16 *mm;
	u8 *status;
	float *noise;
	/* NULL if it is not wanted */
	u16 *amplitude;
};

/* How two frequencies make one distance, and how to tell that the scene has moved between them */
struct unwrap_job {
	/* They agree again after so many turns of the first. */
	int wraps;
	/* The first one's range over the second's */
	float ratio;
	/* How much the second one's amplitude counts in the distance, if the first's counts 1 */
	float second_trust;
	/* With more noise than this, a pixel can be ambiguous in a still scene. */
	float noisy_mm;

	bool first_is_later;
	/* The later amplitude is within these ratios of the earlier one, but for @slack counts. */
	float least_ratio, most_ratio, slack;
	/* The light is a sine wave, with at most this share of a square one. */
	float squareness;
	/* The later phase is within @max_change of @last_turns, unless that is NULL. */
	const float *last_turns;
	float max_change;
	/* This gets the later phase, or NaN where it is not lit. */
	float *next_turns;
};

/* Pixels that are lit at both of two frequencies, and those of them that give no distance */
struct unwrap_tally {
	u64 lit, disagreeing;
	/* Those of the disagreeing ones that are seen to have moved, and whose noise explains it */
	u64 moved, noisy;
};

/* How full a pixel is, from 0 in the dark to 1 for saturation alone */
struct meter_job {
	/* The shares of a full pixel that a count of headroom is, and a phasor of length 1 */
	float per_count, per_length;
};

/* Neighbours differ by a step if it is over both @least_mm + @per_mm a mm, and @sigmas of noise. */
struct step_limit {
	float least_mm, per_mm, sigmas;
};

/* Distances with their variances. An invalid pixel has 0 mm. */
struct estimates {
	float *mm, *variance;
};

struct vector_ops {
	const char *name;

	/* Append @count words to @c. They need not be aligned. */
	void (*checksum)(struct checksum *c, const void *words, size_t count);

	void (*demodulate_raw)(const struct raw_strip *in, size_t count, struct phasor_strip *out);
	void (*demodulate_planes)(const struct plane_strip *in, size_t count,
				  struct phasor_strip *out);
	void (*add)(struct phasor_strip *sum, const struct phasor_strip *more, size_t count);

	void (*measure)(const struct phase_job *job, size_t count, struct picture_strip out);
	/* Where the @longer integration is saturated, one that is @ratio times shorter fills in. */
	void (*measure_times)(const struct phase_job *longer, const struct phase_job *shorter,
			      float ratio, size_t count, struct picture_strip out);
	void (*measure_frequencies)(const struct phase_job *first, const struct phase_job *second,
				    const struct unwrap_job *job, size_t count,
				    struct picture_strip out, struct unwrap_tally *tally);

	/* Give each pixel's @fill, in whichever of two sums it is fuller. */
	void (*meter)(struct meter_job job, const struct phasor_strip *one,
		      const struct phasor_strip *other, size_t count, float *fill);
	/* Return: the highest @fill that a pixel shares with the next or with that @width on. */
	float (*fullest)(const float *fill, size_t width, size_t count);

	/*
	 * List the valid pixels that have a step on both sides, in their row or in their column.
	 * @mm must have a row of @width before and after it. Return: how many there are.
	 */
	size_t (*find_steps)(struct step_limit limit, const u16 *mm, const float *noise,
			     size_t width, size_t count, u32 *found);
	/* Blend each pixel with its @past, if they differ only by noise. Both get the result. */
	void (*blend)(struct estimates past, size_t count, u16 *mm, float *noise);
	/* Smooth a row of @was, which has rows @stride apart and SMOOTH_REACH zeros all round. */
	void (*smooth)(struct estimates was, size_t stride, size_t count, u16 *mm, float *noise);
	/* Multiply each distance and its noise by its @factor. A factor of 0 leaves 0 mm. */
	void (*scale)(u16 *mm, float *noise, const float *factor, size_t count);
};

/* A build for another CPU has no name in these, and no loops. */
extern const struct vector_ops vector_avx2, vector_neon;
extern const struct vector_ops vector_portable;

/* Return: the fastest loops that this CPU can run. */
const struct vector_ops *vector_fastest(void);

static inline size_t vector_round_up(size_t pixels)
{
	return DIV_ROUND_UP(pixels, VECTOR_PIXELS) * VECTOR_PIXELS;
}

#endif
