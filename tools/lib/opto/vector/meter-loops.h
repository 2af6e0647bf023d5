/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * How near a picture is to saturation, for a file that has included distance-loops.h.
 */
#ifndef LIBOPTO_METER_LOOPS_H
#define LIBOPTO_METER_LOOPS_H

#define ALMOST_FULL	0.99f

/* Only the taps show ambient light, and only the amplitude does not depend on their dark level. */
static __always_inline vfloat fill_of(struct meter_job job, const struct phasor_strip *in,
				      size_t at)
{
	vfloat x = load_floats(in->x + at) * job.per_length + NUDGE;
	vfloat y = load_floats(in->y + at) * job.per_length;
	vfloat by_amplitude = vmin(root_of(x * x + y * y), splat(ALMOST_FULL));

	return vmax(by_amplitude, 1 - load_floats(in->headroom + at) * job.per_count);
}

static void meter(struct meter_job job, const struct phasor_strip *one,
		  const struct phasor_strip *other, size_t count, float *fill)
{
	for (size_t at = 0; at < count; at += LANES)
		store_floats(fill + at, vmax(fill_of(job, one, at), fill_of(job, other, at)));
}

static float fullest(const float *fill, size_t width, size_t count)
{
	vfloat highest = { };
	float result = 0;

	for (const float *here = fill; here < fill + count; here += LANES) {
		vfloat neighbour = vmax(load_floats(here + 1), load_floats(here + width));

		highest = vmax(highest, vmin(load_floats(here), neighbour));
	}

	for (int lane = 0; lane < LANES; lane++)
		result = highest[lane] > result ? highest[lane] : result;

	return result;
}

#endif
