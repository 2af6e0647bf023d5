// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The loops for x86-64 with AVX2 and FMA. portable.c says what each operation does.
 */

#include "vector.h"

#if defined(__AVX2__) && defined(__FMA__)

#include <immintrin.h>

#define LANES	8

#include "lanes.h"

static __always_inline vfloat pick(vint mask, vfloat when_set, vfloat otherwise)
{
	return _mm256_blendv_ps(otherwise, when_set, (vfloat)mask);
}

static __always_inline vfloat vmin(vfloat a, vfloat b)
{
	return _mm256_min_ps(a, b);
}

static __always_inline vfloat vmax(vfloat a, vfloat b)
{
	return _mm256_max_ps(a, b);
}

static __always_inline vfloat vabs(vfloat value)
{
	return (vfloat)((vint)value & INT32_MAX);
}

static __always_inline vfloat vfloor(vfloat value)
{
	return _mm256_floor_ps(value);
}

static __always_inline vfloat vdivide(vfloat a, vfloat b)
{
	return a / b;
}

/* The divider is idle otherwise, so this is faster than refining an estimate. */
static __always_inline vfloat vrsqrt(vfloat value)
{
	return 1 / (vfloat)_mm256_sqrt_ps(value);
}

static __always_inline vint load_u16(const u16 *from)
{
	return (vint)_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)from));
}

static __always_inline void store_u16(u16 *to, vint value)
{
	__m128i lower = _mm256_castsi256_si128((__m256i)value);
	__m128i upper = _mm256_extracti128_si256((__m256i)value, 1);

	_mm_storeu_si128((void *)to, _mm_packus_epi32(lower, upper));
}

static __always_inline void store_u8(u8 *to, vint value)
{
	__m128i words = _mm_packus_epi32(_mm256_castsi256_si128((__m256i)value),
					 _mm256_extracti128_si256((__m256i)value, 1));

	_mm_storel_epi64((void *)to, _mm_packus_epi16(words, words));
}

static __always_inline bool any_lane(vint mask)
{
	return _mm256_movemask_ps((vfloat)mask);
}

/* Put four addresses' words in the order of tap A and tap B of each pixel. */
static __always_inline __m256i pair_taps(__m256i words)
{
	const __m128i order = _mm_setr_epi8(0, 1, 6, 7, 4, 5, 2, 3, 8, 9, 14, 15, 12, 13, 10, 11);

	return _mm256_shuffle_epi8(words, _mm256_broadcastsi128_si256(order));
}

static __always_inline vint b_less_a(__m256i signed_words)
{
	return (vint)_mm256_madd_epi16(pair_taps(signed_words), _mm256_set1_epi32(0x0001ffff));
}

/* Return: I or Q, from the words of two opposite phases. */
static __always_inline vint subtract_phases(__m256i one, __m256i opposite, bool full_range)
{
	const __m256i to_signed = _mm256_set1_epi16(INT16_MIN);

	if (full_range)
		return b_less_a(one ^ to_signed) - b_less_a(opposite ^ to_signed);

	return b_less_a(_mm256_sub_epi16(one, opposite));
}

static __always_inline vint find_headroom(const __m256i *words, u16 saturation)
{
	__m256i darkest = _mm256_min_epu16(_mm256_min_epu16(words[0], words[1]),
					   _mm256_min_epu16(words[2], words[3]));
	__m256i of_taps = pair_taps(_mm256_subs_epu16(darkest, _mm256_set1_epi16(saturation)));

	/* The shift leaves zeros in each pixel's upper word, and so does the minimum. */
	return (vint)_mm256_min_epu16(of_taps, _mm256_srli_epi32(of_taps, 16));
}

/* The two @parts have lower and upper pixels in turn. Give each part one kind. */
static __always_inline void separate_pixels(vint *parts)
{
	enum { MIDDLE_SWAPPED = _MM_SHUFFLE(3, 1, 2, 0) };
	__m256 first = (__m256)parts[0], second = (__m256)parts[1];
	__m256 lower = _mm256_shuffle_ps(first, second, _MM_SHUFFLE(2, 0, 2, 0));
	__m256 upper = _mm256_shuffle_ps(first, second, _MM_SHUFFLE(3, 1, 3, 1));

	parts[0] = (vint)_mm256_permute4x64_epi64((__m256i)lower, MIDDLE_SWAPPED);
	parts[1] = (vint)_mm256_permute4x64_epi64((__m256i)upper, MIDDLE_SWAPPED);
}

static __always_inline void load_taps(struct iq_group *group, const u16 *samples,
				      const struct raw_strip *in)
{
#pragma GCC unroll 2
	for (int part = 0; part < PARTS; part++, samples += 2 * LANES) {
		__m256i words[4];

#pragma GCC unroll 4
		for (int phase = 0; phase < 4; phase++)
			words[phase] = _mm256_loadu_si256((const void *)(samples +
									 phase * in->stride));

		group->i[part] = subtract_phases(words[0], words[1], in->full_range);
		group->q[part] = subtract_phases(words[2], words[3], in->full_range);
		group->headroom[part] = find_headroom(words, in->saturation);
	}

	separate_pixels(group->i);
	separate_pixels(group->q);
	separate_pixels(group->headroom);
}

static __always_inline void load_iq_plane(vint *parts, const u16 *samples)
{
	__m256i pairs = _mm256_loadu_si256((const void *)samples);

	parts[0] = (vint)_mm256_srai_epi32(_mm256_slli_epi32(pairs, 16), 16);
	parts[1] = (vint)_mm256_srai_epi32(pairs, 16);
}

#include "loops.h"

const struct vector_ops vector_avx2 = VECTOR_OPS("AVX2");

#else

const struct vector_ops vector_avx2;

#endif
