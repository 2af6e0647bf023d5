/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * From phasors to distances, for a file that has included lanes.h and has defined the
 * operations that start with v, pick(), store_u16() and store_u8().
 *
 * Each loop does one short step for a whole strip. One long loop would run out of registers,
 * and would leave the CPU waiting on one result after another.
 */
#ifndef LIBOPTO_DISTANCE_LOOPS_H
#define LIBOPTO_DISTANCE_LOOPS_H

#include <math.h>

/* This gives a phasor of no length the phase 0, and changes no other. */
#define NUDGE			(1 / 1e18f)
/* So that an amplitude of exactly the least is not lost to rounding */
#define ROUNDING_ALLOWANCE	0.999996f

#define TURNS_A_RADIAN		(0.5f / (float)M_PI)
/* The variance of a phase that can be anything, in turns */
#define RANDOM_PHASE		(1 / 12.0f)

/* Of 22.5 degrees, the middle of an octant */
#define COS_MIDDLE		0.92387953f
#define SIN_MIDDLE		0.38268343f
/* asin(t) in turns for t up to SIN_MIDDLE, to 5e-9 */
#define ASIN_1			0.159154837f
#define ASIN_3			0.026535203f
#define ASIN_5			0.011713866f
#define ASIN_7			0.009013073f

struct polar_strip {
	/* The phasor, scaled to a length of 1 */
	float cosine[STRIP_PIXELS], sine[STRIP_PIXELS];
	/* The phase, from 0 to 1 once it is wrapped */
	float turns[STRIP_PIXELS];
	/* Of the phase, in turns */
	float variance[STRIP_PIXELS];
	/* In counts; only if it is asked for */
	float amplitude[STRIP_PIXELS];
	/* All ones where the pixel is bright enough, and not saturated */
	s32 lit[STRIP_PIXELS];
} __aligned(64);

/* @job is a copy, or each store would have to be followed by reading it again. */
static __always_inline void find_lengths(struct phase_job job, bool amplitudes, size_t count,
					 struct polar_strip *out)
{
	const struct phasor_strip *in = job.phasors;
	vfloat least = splat(job.min_power * ROUNDING_ALLOWANCE);
	float to_counts = 1 / job.one_count;
	/* The variance of the phase in turns, for a phasor of length 1 */
	struct variance v = variance_times(job.variance, TURNS_A_RADIAN * TURNS_A_RADIAN);

	for (size_t at = 0; at < count; at += LANES) {
		vfloat x = load_floats(in->x + at) * job.gain + NUDGE;
		vfloat y = load_floats(in->y + at) * job.gain;
		vfloat power = x * x + y * y, inverse = vrsqrt(power);
		vfloat headroom = load_floats(in->headroom + at);
		vfloat noisy = job.saturated_min_power - job.min_power_per_count * headroom;
		vfloat length = power * inverse;
		vfloat variance = v.at_saturation - v.per_count * headroom +
				  v.per_amplitude * length;

		variance = vmax(variance, splat(v.dark)) * inverse * inverse;
		store_floats(out->variance + at, vmin(variance, splat(RANDOM_PHASE)));
		store_floats(out->cosine + at, x * inverse);
		store_floats(out->sine + at, y * inverse);
		store_ints(out->lit + at, (power >= vmax(least, noisy)) & (headroom > 0));
		if (amplitudes)
			store_floats(out->amplitude + at, length * to_counts);
	}
}

/* Return: the phase from -0.5 to 0.5, whose sign is that of @sine however small it is. */
static __always_inline vfloat phase_of(vfloat cosine, vfloat sine)
{
	vfloat across = vabs(cosine), up = vabs(sine);
	/* Within its octant, the sine of the phase's distance from the middle */
	vfloat t = vmin(across, up) * COS_MIDDLE - vmax(across, up) * SIN_MIDDLE;
	vfloat t2 = t * t;
	vfloat turns = 0.0625f + t * (ASIN_1 + t2 * (ASIN_3 + t2 * (ASIN_5 + t2 * ASIN_7)));

	turns = pick(up > across, 0.25f - turns, turns);
	turns = pick(cosine < 0, 0.5f - turns, vabs(turns));

	return pick(sine < 0, -turns, turns);
}

static void find_phases(size_t count, struct polar_strip *p)
{
	for (size_t at = 0; at < count; at += LANES)
		store_floats(p->turns + at,
			     phase_of(load_floats(p->cosine + at), load_floats(p->sine + at)));
}

static void calibrate(struct phase_job job, size_t count, struct polar_strip *p)
{
	/*
	 * With h = cos sin, 4 phases have the cosine 1 - 8 h h and the sine 4 h cos2. Those of
	 * 8 phases follow in the same way, so the error is a polynomial in h h and h cos2.
	 */
	const float *k = job.harmonic;
	float constant = job.offset + k[0] + k[2];
	float by_hh = -8 * k[0] - 32 * k[2], by_hh_hh = 128 * k[2];
	float by_hcos2 = 4 * k[1] + 8 * k[3], by_hcos2_hh = -64 * k[3];

	for (size_t at = 0; at < count; at += LANES) {
		vfloat cosine = load_floats(p->cosine + at), sine = load_floats(p->sine + at);
		vfloat h = cosine * sine, cos2 = cosine * cosine - sine * sine;
		vfloat hh = h * h, hcos2 = h * cos2;
		vfloat error = constant + load_floats(job.pixel_error + at) * job.turns_per_mm;

		error += hh * (by_hh + hh * by_hh_hh);
		error += hcos2 * (by_hcos2 + hh * by_hcos2_hh);
		store_floats(p->turns + at, load_floats(p->turns + at) * job.sign - error);
	}
}

static void find_polar(const struct phase_job *job, bool amplitudes, size_t count,
		       struct polar_strip *p)
{
	/* The compiler makes a loop for each branch. */
	if (amplitudes)
		find_lengths(*job, true, count, p);
	else
		find_lengths(*job, false, count, p);

	find_phases(count, p);
	if (job->pixel_error)
		calibrate(*job, count, p);
}

static __always_inline vfloat wrapped_turns(const struct polar_strip *p, size_t at)
{
	vfloat turns = load_floats(p->turns + at);

	return turns - vfloor(turns);
}

/* A valid pixel never has 0 mm. */
static __always_inline void store_distance(u16 *to, vfloat mm, vint valid)
{
	store_u16(to, to_ints(vmax(mm, splat(1)) + 0.5f) & valid);
}

static __always_inline vfloat root_of(vfloat square)
{
	return square * vrsqrt(square);
}

/* What is known of some pixels */
struct finding {
	vfloat mm, noise_mm;
	vint lit, saturated, ambiguous;
};

static __always_inline void store_finding(struct picture_strip out, size_t at, struct finding f)
{
	vint status = (f.saturated & OPTO_DEPTH_SATURATED) |
		      (~(f.saturated | f.lit) & OPTO_DEPTH_TOO_WEAK) |
		      (f.ambiguous & OPTO_DEPTH_AMBIGUOUS);
	vint measured = f.lit & ~f.ambiguous, too_far = measured & (f.mm > (float)MAX_MM);

	store_distance(out.mm + at, f.mm, measured & ~too_far);
	store_u8(out.status + at, status | (too_far & OPTO_DEPTH_TOO_FAR));
	store_floats(out.noise + at, pick(f.saturated, splat(MAX_MM), f.noise_mm));
}

/* An @unknown amplitude becomes the highest. */
static __always_inline void store_amplitude(u16 *to, vfloat amplitude, vint unknown)
{
	vint rounded = to_ints(vmin(amplitude, splat(UINT16_MAX)) + 0.5f);

	store_u16(to, rounded | (unknown & UINT16_MAX));
}

static __always_inline vint is_saturated(const struct phasor_strip *phasors, size_t at)
{
	return load_floats(phasors->headroom + at) <= 0;
}

static void measure(const struct phase_job *job, size_t count, struct picture_strip out)
{
	const struct phasor_strip *in = job->phasors;
	float range = job->range;
	struct polar_strip p;

	find_polar(job, out.amplitude, count, &p);

	for (size_t at = 0; at < count; at += LANES) {
		struct finding f = {
			.mm = wrapped_turns(&p, at) * range,
			.noise_mm = root_of(load_floats(p.variance + at)) * range,
			.lit = load_ints(p.lit + at),
			.saturated = is_saturated(in, at),
		};

		store_finding(out, at, f);
		if (out.amplitude)
			store_amplitude(out.amplitude + at, load_floats(p.amplitude + at),
					f.saturated);
	}
}

static void measure_times(const struct phase_job *longer, const struct phase_job *shorter,
			  float ratio, size_t count, struct picture_strip out)
{
	const struct phasor_strip *long_in = longer->phasors, *short_in = shorter->phasors;
	struct polar_strip main, spare;
	float range = longer->range;

	find_polar(longer, true, count, &main);
	find_polar(shorter, true, count, &spare);

	for (size_t at = 0; at < count; at += LANES) {
		vint use_spare = is_saturated(long_in, at);
		vfloat turns = pick(use_spare, wrapped_turns(&spare, at), wrapped_turns(&main, at));
		vfloat variance = pick(use_spare, load_floats(spare.variance + at),
				       load_floats(main.variance + at));
		vfloat amplitude = pick(use_spare, load_floats(spare.amplitude + at) * ratio,
					load_floats(main.amplitude + at));
		struct finding f = {
			.mm = turns * range,
			.noise_mm = root_of(variance) * range,
			.lit = load_ints(main.lit + at) | (use_spare & load_ints(spare.lit + at)),
			.saturated = use_spare & is_saturated(short_in, at),
		};

		store_finding(out, at, f);
		if (out.amplitude)
			store_amplitude(out.amplitude + at, amplitude, f.saturated);
	}
}

#endif
