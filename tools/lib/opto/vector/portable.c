// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The loops in plain C, which also says what each operation of the other files must do.
 */

#include <math.h>

#define LANES	4

#include "lanes.h"

/* Return: @when_set where @mask is set, and @otherwise elsewhere. */
static __always_inline vfloat pick(vint mask, vfloat when_set, vfloat otherwise)
{
	return (vfloat)((mask & (vint)when_set) | (~mask & (vint)otherwise));
}

static __always_inline vfloat vmin(vfloat a, vfloat b)
{
	return pick(a < b, a, b);
}

static __always_inline vfloat vmax(vfloat a, vfloat b)
{
	return pick(a > b, a, b);
}

static __always_inline vfloat vabs(vfloat value)
{
	return (vfloat)((vint)value & INT32_MAX);
}

static __always_inline vfloat vfloor(vfloat value)
{
	return floor_by_truncation(value);
}

/* This and vrsqrt() may be off by 3e-7 of their result. */
static __always_inline vfloat vdivide(vfloat a, vfloat b)
{
	return a / b;
}

static __always_inline vfloat vrsqrt(vfloat value)
{
	for (int lane = 0; lane < LANES; lane++)
		value[lane] = sqrtf(value[lane]);

	return 1 / value;
}

static __always_inline vint load_u16(const u16 *from)
{
	return (vint) { from[0], from[1], from[2], from[3] };
}

/* Every lane of @value fits. */
static __always_inline void store_u16(u16 *to, vint value)
{
	for (int lane = 0; lane < LANES; lane++)
		to[lane] = value[lane];
}

static __always_inline void store_u8(u8 *to, vint value)
{
	for (int lane = 0; lane < LANES; lane++)
		to[lane] = value[lane];
}

static __always_inline bool any_lane(vint mask)
{
	return mask[0] | mask[1] | mask[2] | mask[3];
}

/*
 * A group has eight addresses, and each yields a pixel of its lower eight and one of its upper.
 * OUT0 and OUT3 are the lower pixel's taps A and B, and OUT2 and OUT1 the upper one's.
 */
static __always_inline void load_taps(struct iq_group *group, const u16 *samples,
				      const struct raw_strip *in)
{
	s32 i[VECTOR_PIXELS], q[VECTOR_PIXELS], headroom[VECTOR_PIXELS];

	for (int pixel = 0; pixel < VECTOR_PIXELS; pixel++) {
		const u16 *out = samples + pixel % 8 * 4;
		int a_at = pixel < 8 ? 0 : 2, b_at = 3 - a_at;
		int difference[4], darkest = UINT16_MAX;

		for (int phase = 0; phase < 4; phase++, out += in->stride) {
			/* The output falls as light rises, so B's sample less A's is A's lead. */
			difference[phase] = out[b_at] - out[a_at];
			darkest = min(darkest, out[a_at]);
			darkest = min(darkest, out[b_at]);
		}

		i[pixel] = difference[0] - difference[1];
		q[pixel] = difference[2] - difference[3];
		headroom[pixel] = max(darkest - in->saturation, 0);
	}

	memcpy(group->i, i, sizeof(i));
	memcpy(group->q, q, sizeof(q));
	memcpy(group->headroom, headroom, sizeof(headroom));
}

/* Each address has its lower pixel's signed value, and then its upper one's. */
static __always_inline void load_iq_plane(vint *parts, const u16 *samples)
{
	s32 values[VECTOR_PIXELS];

	for (int pixel = 0; pixel < VECTOR_PIXELS; pixel++)
		values[pixel] = (s16)samples[pixel % 8 * 2 + pixel / 8];

	memcpy(parts, values, sizeof(values));
}

#include "loops.h"

const struct vector_ops vector_portable = VECTOR_OPS("portable");
