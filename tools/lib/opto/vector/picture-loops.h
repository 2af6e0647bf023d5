/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What is done to whole pictures, for a file that has included distance-loops.h and has defined
 * load_u16() and any_lane().
 */
#ifndef LIBOPTO_PICTURE_LOOPS_H
#define LIBOPTO_PICTURE_LOOPS_H

/* A filter takes a difference for noise up to so many of its sigmas. */
#define BLEND_SIGMAS		3.5f
#define SMOOTH_SIGMAS		2.5f
/* The least share that a new picture has in a blend, which bounds the lag behind slow motion */
#define LEAST_NEW_SHARE		0.25f
/* Distances come to the filters as whole millimetres. */
#define ROUNDING_VARIANCE	(1 / 12.0f)

static __always_inline vfloat load_mm(const u16 *from)
{
	return to_floats(load_u16(from));
}

/* Return: by how much @mm differs from the closer of its two neighbours at @apart. */
static __always_inline vfloat lesser_step(const u16 *here, vfloat mm, size_t apart)
{
	return vmin(vabs(mm - load_mm(here - apart)), vabs(mm - load_mm(here + apart)));
}

static size_t find_steps(struct step_limit limit, const u16 *mm, const float *noise, size_t width,
			 size_t count, u32 *found)
{
	size_t total = 0;

	for (size_t at = 0; at < count; at += LANES) {
		vfloat own = load_mm(mm + at);
		vfloat step = vmax(lesser_step(mm + at, own, 1), lesser_step(mm + at, own, width));
		vfloat least = vmax(limit.least_mm + limit.per_mm * own,
				    limit.sigmas * load_floats(noise + at));
		vint has_steps = (step > least) & (own > 0);

		if (!any_lane(has_steps))
			continue;

		/* A mask is -1. Each lane is written, but only those that are counted stay. */
		for (int lane = 0; lane < LANES; lane++) {
			found[total] = at + lane;
			total -= has_steps[lane];
		}
	}

	return total;
}

static __always_inline vint is_noise(vfloat difference, vfloat variance, float sigmas)
{
	return difference * difference < sigmas * sigmas * variance;
}

/* An invalid pixel keeps its noise. */
static __always_inline void store_estimate(u16 *to_mm, float *to_noise, vfloat mm, vfloat variance,
					   vint valid)
{
	store_distance(to_mm, mm, valid);
	store_floats(to_noise, pick(valid, root_of(variance), load_floats(to_noise)));
}

static void blend(struct estimates past, size_t count, u16 *mm, float *noise)
{
	for (size_t at = 0; at < count; at += LANES) {
		vfloat now = load_mm(mm + at), sigma = load_floats(noise + at);
		vfloat variance = sigma * sigma + ROUNDING_VARIANCE;
		vfloat was = load_floats(past.mm + at);
		vfloat was_variance = load_floats(past.variance + at);
		vfloat both = variance + was_variance;
		vint goes_on = (now > 0) & (was > 0) & is_noise(now - was, both, BLEND_SIGMAS);
		vfloat old = only_where(goes_on, vmin(vdivide(variance, both),
						      splat(1 - LEAST_NEW_SHARE)));
		vfloat blended = now + old * (was - now);

		variance = (1 - old) * (1 - old) * variance + old * old * was_variance;
		store_floats(past.mm + at, blended);
		store_floats(past.variance + at, variance);
		store_estimate(mm + at, noise + at, blended, variance, now > 0);
	}
}

/* The weighted sum of what neighbours say of a pixel, less its own distance */
struct votes {
	vfloat own, own_variance;
	vfloat sum, weight;
};

/*
 * Neighbours vote in opposite pairs. The middle of a pair is right on a plane of any slope, and is
 * far off where one of the two lies across an edge.
 */
static __always_inline void add_pair(struct votes *v, struct estimates was, ptrdiff_t one,
				     ptrdiff_t other)
{
	vfloat a = load_floats(was.mm + one), b = load_floats(was.mm + other);
	vfloat variances = load_floats(was.variance + one) + load_floats(was.variance + other);
	vfloat variance = variances / 4 + ROUNDING_VARIANCE / 2;
	vfloat off = (a + b) / 2 - v->own;
	vint counts = (vmin(a, b) > 0) & is_noise(off, variance + v->own_variance, SMOOTH_SIGMAS);
	vfloat weight = only_where(counts, vdivide(splat(1), variance));

	v->sum += weight * off;
	v->weight += weight;
}

static void smooth(struct estimates was, size_t stride, size_t count, u16 *mm, float *noise)
{
	for (ptrdiff_t at = 0; at < (ptrdiff_t)count; at += LANES) {
		struct votes v = {
			.own = load_floats(was.mm + at),
			.own_variance = load_floats(was.variance + at) + ROUNDING_VARIANCE,
		};
		vfloat variance;

		v.weight = vdivide(splat(1), v.own_variance);

		for (int y = 0; y <= SMOOTH_REACH; y++) {
			for (int x = y ? -SMOOTH_REACH : 1; x <= SMOOTH_REACH; x++) {
				ptrdiff_t apart = y * (ptrdiff_t)stride + x;

				add_pair(&v, was, at - apart, at + apart);
			}
		}

		variance = vdivide(splat(1), v.weight);
		store_estimate(mm + at, noise + at, v.own + v.sum * variance, variance, v.own > 0);
	}
}

static void scale(u16 *mm, float *noise, const float *factor, size_t count)
{
	for (size_t at = 0; at < count; at += LANES) {
		vfloat by = load_floats(factor + at), scaled = load_mm(mm + at) * by;

		store_distance(mm + at, scaled, scaled > 0);
		store_floats(noise + at, load_floats(noise + at) * pick(scaled > 0, by, splat(1)));
	}
}

#endif
