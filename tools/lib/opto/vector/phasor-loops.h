/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * From samples to phasors, for a file that has included lanes.h and has defined load_taps()
 * and load_iq_plane().
 */
#ifndef LIBOPTO_PHASOR_LOOPS_H
#define LIBOPTO_PHASOR_LOOPS_H

#include <math.h>

#include <opto/mlx75024.h>

/* Words a pixel, in each phase of taps */
#define TAPS		2
#define IQ_MARK		((s16)MLX75024_IQ_SATURATED)

/* I and Q are twice the phasor, turned back by 45 degrees. */
static __always_inline void store_from_iq(struct phasor_strip *out, size_t at, vfloat i, vfloat q)
{
	const float scale = M_SQRT1_2 / 2;

	store_floats(out->x + at, (i - q) * scale);
	store_floats(out->y + at, (i + q) * scale);
}

static __always_inline void load_iq(struct iq_group *group, const u16 *samples, size_t stride)
{
	load_iq_plane(group->i, samples);
	load_iq_plane(group->q, samples + stride);

#pragma GCC unroll 4
	for (int part = 0; part < PARTS; part++)
		group->headroom[part] = (group->i[part] > IQ_MARK) & (group->q[part] > IQ_MARK) & 1;
}

/*
 * The checksum of the next strip would only wait for memory, so its samples are fetched during
 * this one's arithmetic. A group of taps is one cache line in each phase.
 */
static __always_inline void fetch_next_taps(const u16 *samples, size_t stride)
{
#pragma GCC unroll 4
	for (int phase = 0; phase < MLX75024_PHASES; phase++)
		__builtin_prefetch(samples + phase * stride + TAPS * STRIP_PIXELS);
}

/* @in is a copy, or each store would have to be followed by reading it again. */
static __always_inline void demodulate_groups(struct raw_strip in, bool iq, size_t count,
					      struct phasor_strip *out)
{
	/* Backwards, each sixteen pixels have their upper eight first. */
	size_t swap = in.mirror ? VECTOR_PIXELS / 2 : 0;

	for (size_t first = 0; first < count; first += VECTOR_PIXELS) {
		struct iq_group group;

		if (iq) {
			load_iq(&group, in.samples + first, in.stride);
		} else {
			load_taps(&group, in.samples + TAPS * first, &in);
			fetch_next_taps(in.samples + TAPS * first, in.stride);
		}

#pragma GCC unroll 4
		for (int part = 0; part < PARTS; part++) {
			size_t at = first + (part * LANES ^ swap);

			store_from_iq(out, at, to_floats(group.i[part]), to_floats(group.q[part]));
			store_floats(out->headroom + at, to_floats(group.headroom[part]));
		}
	}
}

/* The compiler makes a loop for each branch, in which it knows the kind of the samples. */
static void demodulate_raw(const struct raw_strip *in, size_t count, struct phasor_strip *out)
{
	if (in->iq)
		demodulate_groups(*in, true, count, out);
	else
		demodulate_groups(*in, false, count, out);
}

static __always_inline vfloat load_plane(const struct plane_strip *in, int plane, size_t at)
{
	return load_floats(in->values + plane * in->stride + at);
}

/* Fill @difference for each phase. Return: the headroom. */
static __always_inline vfloat load_differences(const struct plane_strip *in, size_t at,
					       vfloat *difference)
{
	vfloat headroom = splat(in->kind == PLANES_DIFFERENCES ? 1 : UINT16_MAX);

#pragma GCC unroll 4
	for (int phase = 0; phase < MLX75024_PHASES; phase++) {
		vfloat a, b;

		if (in->kind == PLANES_DIFFERENCES) {
			difference[phase] = load_plane(in, phase, at);
			continue;
		}

		/* The output falls as light rises, so tap A less tap B is B's sample less A's. */
		a = load_plane(in, TAPS * phase, at);
		b = load_plane(in, TAPS * phase + 1, at);
		difference[phase] = b - a;
		headroom = vmin(headroom, vmin(a, b) - in->saturation);
	}

	return vmax(headroom, splat(0));
}

static __always_inline vfloat weigh(const vfloat *d, const float *weight)
{
	return d[0] * weight[0] + d[1] * weight[1] + d[2] * weight[2] + d[3] * weight[3];
}

static void demodulate_iq_planes(struct plane_strip in, size_t count, struct phasor_strip *out)
{
	for (size_t at = 0; at < count; at += LANES) {
		vfloat i = load_plane(&in, 0, at), q = load_plane(&in, 1, at);

		store_from_iq(out, at, i, q);
		store_floats(out->headroom + at, only_where(vmin(i, q) > (float)IQ_MARK, splat(1)));
	}
}

static void demodulate_phase_planes(struct plane_strip in, size_t count, struct phasor_strip *out)
{
	for (size_t at = 0; at < count; at += LANES) {
		vfloat d[MLX75024_PHASES];

		store_floats(out->headroom + at, load_differences(&in, at, d));

		if (in.cosine) {
			store_floats(out->x + at, weigh(d, in.cosine));
			store_floats(out->y + at, weigh(d, in.sine));
		} else {
			store_from_iq(out, at, d[0] - d[1], d[2] - d[3]);
		}
	}
}

static void demodulate_planes(const struct plane_strip *in, size_t count, struct phasor_strip *out)
{
	if (in->kind == PLANES_IQ)
		demodulate_iq_planes(*in, count, out);
	else
		demodulate_phase_planes(*in, count, out);
}

static void add(struct phasor_strip *sum, const struct phasor_strip *more, size_t count)
{
	for (size_t at = 0; at < count; at += LANES) {
		store_floats(sum->x + at, load_floats(sum->x + at) + load_floats(more->x + at));
		store_floats(sum->y + at, load_floats(sum->y + at) + load_floats(more->y + at));
		store_floats(sum->headroom + at, vmin(load_floats(sum->headroom + at),
						      load_floats(more->headroom + at)));
	}
}

#endif
