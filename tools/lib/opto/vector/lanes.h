/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Vectors of LANES values, which the including file defines. C's operators work on them lane by
 * lane, and a comparison gives a mask: all ones where it holds.
 */
#ifndef LIBOPTO_LANES_H
#define LIBOPTO_LANES_H

#include "vector.h"

/* The vectors in a group of VECTOR_PIXELS */
#define PARTS		(VECTOR_PIXELS / LANES)

#define __vector_of(type)	__attribute__((vector_size(4 * LANES))) __aligned(sizeof(type))

typedef float vfloat __vector_of(float);
typedef s32 vint __vector_of(s32);
typedef u64 vwords __vector_of(u64);

/*
 * A group of pixels, in the order that they have without a mirror. With d the taps' difference
 * at the core's delays of 45, 225, 135 and 315 degrees, I is d0 - d1 and Q is d2 - d3.
 */
struct iq_group {
	vint i[PARTS], q[PARTS];
	/* As in struct phasor_strip */
	vint headroom[PARTS];
};

static __always_inline vfloat splat(float value)
{
	return value - (vfloat) { };
}

static __always_inline vfloat load_floats(const float *from)
{
	return *(const vfloat *)from;
}

static __always_inline void store_floats(float *to, vfloat value)
{
	*(vfloat *)to = value;
}

static __always_inline vint load_ints(const s32 *from)
{
	return *(const vint *)from;
}

static __always_inline void store_ints(s32 *to, vint value)
{
	*(vint *)to = value;
}

static __always_inline vfloat to_floats(vint value)
{
	return __builtin_convertvector(value, vfloat);
}

/* This rounds towards 0. */
static __always_inline vint to_ints(vfloat value)
{
	return __builtin_convertvector(value, vint);
}

/* Return: @value where @mask is set, and 0 elsewhere. */
static __always_inline vfloat only_where(vint mask, vfloat value)
{
	return (vfloat)(mask & (vint)value);
}

/* Return: @turns, which is under 2^22, less the nearest whole number. */
static __always_inline vfloat off_whole(vfloat turns)
{
	/* From here on a float has no fraction. */
	const float big = 0x1.8p23f;

	return turns - ((turns + big) - big);
}

/* For a CPU that has no instruction for it */
static __always_inline vfloat floor_by_truncation(vfloat value)
{
	vfloat truncated = to_floats(to_ints(value));

	return truncated - only_where(truncated > value, splat(1));
}

#endif
