// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The loops for ARM with NEON, of 32 or 64 bits. portable.c says what each operation does.
 */

#include "vector.h"

#ifdef __ARM_NEON

#include <arm_neon.h>

#define LANES	4

#include "lanes.h"

static __always_inline vfloat pick(vint mask, vfloat when_set, vfloat otherwise)
{
	return vbslq_f32((uint32x4_t)mask, when_set, otherwise);
}

static __always_inline vfloat vmin(vfloat a, vfloat b)
{
	return vminq_f32(a, b);
}

static __always_inline vfloat vmax(vfloat a, vfloat b)
{
	return vmaxq_f32(a, b);
}

static __always_inline vfloat vabs(vfloat value)
{
	return vabsq_f32(value);
}

static __always_inline vfloat vfloor(vfloat value)
{
#ifdef __aarch64__
	return vrndmq_f32(value);
#else
	return floor_by_truncation(value);
#endif
}

/* 32-bit NEON has no division or root. It estimates 8 bits, and each step doubles them. */
static __always_inline vfloat vdivide(vfloat a, vfloat b)
{
	vfloat inverse = vrecpeq_f32(b);

	inverse *= vrecpsq_f32(b, inverse);
	inverse *= vrecpsq_f32(b, inverse);

	return a * inverse;
}

static __always_inline vfloat vrsqrt(vfloat value)
{
	vfloat estimate = vrsqrteq_f32(value);

	estimate *= vrsqrtsq_f32(value * estimate, estimate);
	estimate *= vrsqrtsq_f32(value * estimate, estimate);

	return estimate;
}

static __always_inline vint load_u16(const u16 *from)
{
	return (vint)vmovl_u16(vld1_u16(from));
}

static __always_inline void store_u16(u16 *to, vint value)
{
	vst1_u16(to, vmovn_u32((uint32x4_t)value));
}

static __always_inline void store_u8(u8 *to, vint value)
{
	uint16x4_t words = vmovn_u32((uint32x4_t)value);
	u32 bytes = vget_lane_u32((uint32x2_t)vmovn_u16(vcombine_u16(words, words)), 0);

	memcpy(to, &bytes, sizeof(bytes));
}

static __always_inline bool any_lane(vint mask)
{
	return vget_lane_u64((uint64x1_t)vmovn_u32((uint32x4_t)mask), 0);
}

static __always_inline void widen(vint *parts, int16x8_t values)
{
	parts[0] = vmovl_s16(vget_low_s16(values));
	parts[1] = vmovl_s16(vget_high_s16(values));
}

/* For eight pixels: @b less @a in the first of two opposite phases, less that in the second */
static __always_inline void subtract_phases(vint *parts, uint16x8_t a, uint16x8_t b,
					    uint16x8_t opposite_a, uint16x8_t opposite_b)
{
	parts[0] = (vint)(vaddl_u16(vget_low_u16(b), vget_low_u16(opposite_a)) -
			  vaddl_u16(vget_low_u16(a), vget_low_u16(opposite_b)));
	parts[1] = (vint)(vaddl_u16(vget_high_u16(b), vget_high_u16(opposite_a)) -
			  vaddl_u16(vget_high_u16(a), vget_high_u16(opposite_b)));
}

/* Make I or Q of a group, and lower @darkest of its lower and of its upper pixels. */
static __always_inline void load_phases(vint *parts, uint16x8_t *darkest, const u16 *samples,
					size_t stride)
{
	uint16x8x4_t one = vld4q_u16(samples), opposite = vld4q_u16(samples + stride);

#pragma GCC unroll 2
	for (int half = 0; half < 2; half++) {
		int a = 2 * half, b = 3 - a;

		subtract_phases(parts + 2 * half, one.val[a], one.val[b], opposite.val[a],
				opposite.val[b]);
		darkest[half] = vminq_u16(darkest[half], vminq_u16(one.val[a], one.val[b]));
		darkest[half] = vminq_u16(darkest[half],
					  vminq_u16(opposite.val[a], opposite.val[b]));
	}
}

static __always_inline void load_taps(struct iq_group *group, const u16 *samples,
				      const struct raw_strip *in)
{
	uint16x8_t darkest[2] = { vdupq_n_u16(UINT16_MAX), vdupq_n_u16(UINT16_MAX) };
	uint16x8_t limit = vdupq_n_u16(in->saturation);

	load_phases(group->i, darkest, samples, in->stride);
	load_phases(group->q, darkest, samples + 2 * in->stride, in->stride);

#pragma GCC unroll 2
	for (int half = 0; half < 2; half++) {
		uint16x8_t headroom = vqsubq_u16(darkest[half], limit);

		group->headroom[2 * half] = (vint)vmovl_u16(vget_low_u16(headroom));
		group->headroom[2 * half + 1] = (vint)vmovl_u16(vget_high_u16(headroom));
	}
}

static __always_inline void load_iq_plane(vint *parts, const u16 *samples)
{
	int16x8x2_t halves = vld2q_s16((const s16 *)samples);

	widen(parts, halves.val[0]);
	widen(parts + 2, halves.val[1]);
}

#include "loops.h"

const struct vector_ops vector_neon = VECTOR_OPS("NEON");

#else

const struct vector_ops vector_neon;

#endif
