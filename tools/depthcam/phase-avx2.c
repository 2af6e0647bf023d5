// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sixteen pixels at a time. Their distances are found one round later, among
 * the next sixteen's loads, so that nothing waits for the division.
 */

#include "phase.h"

#ifdef __x86_64__

#include <immintrin.h>

#define AVX2	__attribute__((target("avx2,fma")))
#define STAGE	__always_inline AVX2
#define LANES	16

struct sixteen {
	__m256i u, v;
	/* Of |u| and |v| */
	__m256i small, large;
	/* Bit 0: v is the larger; bit 1: u is negative; bit 2: v is. */
	__m256i octant;
	/* All ones where a pixel has no distance, and where it has no amplitude either */
	__m256i invalid, marked;
	/* Small over large, in the halves that widen() makes */
	__m256 tangent[2];
};

/* Each 32-bit lane of one half has @low in its lower 16 bits, and @high above. */
static STAGE __m256i widen(__m256i low, __m256i high, int half)
{
	return half ? _mm256_unpackhi_epi16(low, high) : _mm256_unpacklo_epi16(low, high);
}

static STAGE void load_taps(struct sixteen *s, const struct phase_job *job, size_t at)
{
	__m256i d[4], darkest;

#pragma GCC unroll 4
	for (int k = 0; k < 4; k++) {
		const u16 *tap = job->planes + 2 * k * job->pixels + at;
		__m256i a = _mm256_loadu_si256((const void *)tap);
		__m256i b = _mm256_loadu_si256((const void *)(tap + job->pixels));

		d[k] = _mm256_sub_epi16(b, a);
		/* Starting from all ones is plainer, and about 5 % slower. */
		darkest = _mm256_min_epu16(a, k ? _mm256_min_epu16(b, darkest) : b);
	}
	darkest = _mm256_subs_epu16(darkest, _mm256_set1_epi16(job->saturation));
	s->invalid = _mm256_cmpeq_epi16(darkest, _mm256_setzero_si256());
	s->marked = _mm256_setzero_si256();

	s->u = _mm256_sub_epi16(d[0], d[1]);
	s->v = _mm256_sub_epi16(d[2], d[3]);
}

static STAGE void load_iq(struct sixteen *s, const struct phase_job *job, size_t at)
{
	const __m256i mark = _mm256_set1_epi16((s16)MLX75024_IQ_SATURATED);

	s->u = _mm256_loadu_si256((const void *)(job->planes + at));
	s->v = _mm256_loadu_si256((const void *)(job->planes + job->pixels + at));
	s->marked = _mm256_cmpeq_epi16(s->u, mark) | _mm256_cmpeq_epi16(s->v, mark);
	s->invalid = s->marked;
}

static STAGE void find_octant(struct sixteen *s, const struct phase_job *job, size_t at)
{
	__m256i u, v;

	if (job->iq)
		load_iq(s, job, at);
	else
		load_taps(s, job, at);

	u = s->u;
	v = s->v;
	s->octant = _mm256_slli_epi16(_mm256_srli_epi16(v, 15), 2) |
		    _mm256_slli_epi16(_mm256_srli_epi16(u, 15), 1);

	u = _mm256_abs_epi16(u);
	v = _mm256_abs_epi16(v);
	s->octant = _mm256_sub_epi16(s->octant, _mm256_cmpgt_epi16(v, u));
	s->small = _mm256_min_epu16(u, v);
	s->large = _mm256_max_epu16(u, v);
}

static STAGE void find_amplitude_and_tangent(struct sixteen *s, const struct phase_job *job,
					     size_t at)
{
	__m256i divisor = _mm256_max_epu16(s->large, _mm256_set1_epi16(1));
	__m256i zero = { }, rounded[2], weak[2];

#pragma GCC unroll 2
	for (int half = 0; half < 2; half++) {
		__m256i pairs = widen(s->small, s->large, half);
		__m256 power = _mm256_cvtepi32_ps(_mm256_madd_epi16(pairs, pairs));
		__m256 amplitude = _mm256_sqrt_ps(power) * 0.5f;

		rounded[half] = _mm256_cvtps_epi32(amplitude);
		weak[half] = (__m256i)(amplitude < job->min_amplitude);
		s->tangent[half] = _mm256_cvtepi32_ps(widen(s->small, zero, half)) /
				   _mm256_cvtepi32_ps(widen(divisor, zero, half));
	}

	s->invalid |= _mm256_packs_epi32(weak[0], weak[1]);
	_mm256_storeu_si256((void *)(job->amplitude + at),
			    _mm256_packus_epi32(rounded[0], rounded[1]) | s->marked);
}

static STAGE void find_distance(struct sixteen *s, const struct phase_job *job, size_t at)
{
	/* For each octant: where its arc starts, and which way it runs */
	const __m256 starts = { 0.125, 0.375, 0.625, 0.375, 0.125, 0.875, 0.625, 0.875 };
	const __m256 signs = { 1, -1, -1, 1, -1, 1, 1, -1 };
	__m256i rounded[2], distance;

#pragma GCC unroll 2
	for (int half = 0; half < 2; half++) {
		__m256i octant = widen(s->octant, s->octant, half);
		__m256 t = s->tangent[half], t2 = t * t, arc = _mm256_set1_ps(ATAN_7);

		arc = _mm256_fmadd_ps(arc, t2, _mm256_set1_ps(ATAN_5));
		arc = _mm256_fmadd_ps(arc, t2, _mm256_set1_ps(ATAN_3));
		arc = _mm256_fmadd_ps(arc, t2, _mm256_set1_ps(ATAN_1));
		arc = _mm256_fmadd_ps(arc, t * _mm256_permutevar8x32_ps(signs * job->range, octant),
				      _mm256_permutevar8x32_ps(starts * job->range, octant));
		rounded[half] = _mm256_cvtps_epi32(arc);
	}

	distance = _mm256_max_epu16(_mm256_packus_epi32(rounded[0], rounded[1]),
				    _mm256_set1_epi16(1));
	_mm256_storeu_si256((void *)(job->distance + at), ~s->invalid & distance);
}

/* @job is a copy, or every store would have to be followed by reading it again. */
static STAGE void run_loop(const struct phase_job job)
{
	struct sixteen now, next;
	size_t at;

	if (!job.pixels)
		return;

	find_octant(&now, &job, 0);
	find_amplitude_and_tangent(&now, &job, 0);
	for (at = 0; at + LANES < job.pixels; at += LANES) {
		find_octant(&next, &job, at + LANES);
		find_distance(&now, &job, at);
		find_amplitude_and_tangent(&next, &job, at + LANES);
		now = next;
	}
	find_distance(&now, &job, at);
}

/* The compiler makes a loop for each branch, in which it knows the kind of the planes. */
static AVX2 void run(const struct phase_job *shared)
{
	struct phase_job job = *shared;

	if (shared->iq) {
		job.iq = true;
		run_loop(job);
	} else {
		job.iq = false;
		run_loop(job);
	}
}

phase_fn phase_avx2(void)
{
	return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? run : NULL;
}

#else

phase_fn phase_avx2(void)
{
	return NULL;
}

#endif
