// SPDX-License-Identifier: GPL-2.0-only

#include "phase.h"

#ifdef __ARM_NEON

#include <arm_neon.h>
#include <sys/auxv.h>

#define HWCAP_ARM_HAS_NEON	BIT(12)

struct eight {
	int16x8_t u, v;
	/* All ones where a pixel is not saturated, and where it is marked as having no amplitude */
	uint16x8_t unsaturated, marked;
};

struct four {
	uint16x4_t distance, amplitude;
};

/* 32-bit NEON can neither divide nor take roots; it estimates, and refines. */
static inline float32x4_t divide(float32x4_t a, float32x4_t b)
{
#ifdef __aarch64__
	return vdivq_f32(a, b);
#else
	float32x4_t r = vrecpeq_f32(b);

	return vmulq_f32(a, vmulq_f32(r, vrecpsq_f32(b, r)));
#endif
}

static inline float32x4_t root(float32x4_t a)
{
#ifdef __aarch64__
	return vsqrtq_f32(a);
#else
	float32x4_t r = vrsqrteq_f32(vmaxq_f32(a, vdupq_n_f32(1)));

	r = vmulq_f32(r, vrsqrtsq_f32(vmulq_f32(a, r), r));
	r = vmulq_f32(r, vrsqrtsq_f32(vmulq_f32(a, r), r));

	return vmulq_f32(a, r);
#endif
}

/* The phase is @eighths of a turn, plus the arc of @small over @large. */
static inline struct four convert(int16x4_t small, int16x4_t large, int16x4_t eighths, float range,
				  float least)
{
	float32x4_t power = vcvtq_f32_s32(vmlal_s16(vmull_s16(small, small), large, large));
	float32x4_t t = divide(vcvtq_f32_s32(vmovl_s16(small)),
			       vmaxq_f32(vcvtq_f32_s32(vmovl_s16(large)), vdupq_n_f32(1)));
	float32x4_t t2 = vmulq_f32(t, t), amplitude = vmulq_n_f32(root(power), 0.5f);
	float32x4_t arc = vmlaq_n_f32(vdupq_n_f32(ATAN_5), t2, ATAN_7);
	uint32x4_t distance;

	arc = vmlaq_f32(vdupq_n_f32(ATAN_3), arc, t2);
	arc = vmlaq_f32(vdupq_n_f32(ATAN_1), arc, t2);
	arc = vmlaq_f32(vcvtq_n_f32_s32(vmovl_s16(eighths), 3), arc, t);

	distance = vcvtq_u32_f32(vmlaq_n_f32(vdupq_n_f32(0.5f), arc, range));
	distance = vandq_u32(vmaxq_u32(distance, vdupq_n_u32(1)),
			     vcgeq_f32(power, vdupq_n_f32(4 * least * least)));

	return (struct four) { vqmovn_u32(distance),
			       vmovn_u32(vcvtq_u32_f32(vaddq_f32(amplitude, vdupq_n_f32(0.5f)))) };
}

static inline struct eight load_taps(const struct phase_job *job, size_t i)
{
	uint16x8_t darkest = vdupq_n_u16(0xffff);
	int16x8_t d[4];

#pragma GCC unroll 4
	for (int k = 0; k < 4; k++) {
		uint16x8_t a = vld1q_u16(job->planes + 2 * k * job->pixels + i);
		uint16x8_t b = vld1q_u16(job->planes + (2 * k + 1) * job->pixels + i);

		d[k] = vreinterpretq_s16_u16(vsubq_u16(b, a));
		darkest = vminq_u16(darkest, vminq_u16(a, b));
	}

	return (struct eight) {
		.u = vsubq_s16(d[0], d[1]),
		.v = vsubq_s16(d[2], d[3]),
		.unsaturated = vcgtq_u16(darkest, vdupq_n_u16(job->saturation)),
		.marked = vdupq_n_u16(0),
	};
}

static inline struct eight load_iq(const struct phase_job *job, size_t i)
{
	uint16x8_t u = vld1q_u16(job->planes + i), v = vld1q_u16(job->planes + job->pixels + i);
	uint16x8_t mark = vdupq_n_u16(MLX75024_IQ_SATURATED);
	uint16x8_t marked = vorrq_u16(vceqq_u16(u, mark), vceqq_u16(v, mark));

	return (struct eight) {
		.u = vreinterpretq_s16_u16(u),
		.v = vreinterpretq_s16_u16(v),
		.unsaturated = vmvnq_u16(marked),
		.marked = marked,
	};
}

/* @iq is the job's, as a constant, so that the compiler makes a loop for each kind of planes. */
static __always_inline void run_loop(const struct phase_job *job, bool iq)
{
	const struct phase_job j = *job;

	for (size_t i = 0; i < j.pixels; i += 8) {
		struct eight in = iq ? load_iq(&j, i) : load_taps(&j, i);
		int16x8_t u = in.u, v = in.v, small, large, eighths;
		uint16x8_t steep, west, south;
		struct four lo, hi;

		/* The nearest axis, plus the 45 degrees, and which way the arc runs from it */
		west = vcltq_s16(u, vdupq_n_s16(0));
		south = vcltq_s16(v, vdupq_n_s16(0));
		u = vabsq_s16(u);
		v = vabsq_s16(v);
		steep = vcgtq_s16(v, u);
		eighths = vbslq_s16(steep, vbslq_s16(south, vdupq_n_s16(7), vdupq_n_s16(3)),
				    vbslq_s16(west, vdupq_n_s16(5), vdupq_n_s16(1)));
		large = vmaxq_s16(u, v);
		small = vminq_s16(u, v);
		small = vbslq_s16(veorq_u16(steep, veorq_u16(west, south)), vnegq_s16(small),
				  small);

		lo = convert(vget_low_s16(small), vget_low_s16(large), vget_low_s16(eighths),
			     j.range, j.min_amplitude);
		hi = convert(vget_high_s16(small), vget_high_s16(large), vget_high_s16(eighths),
			     j.range, j.min_amplitude);

		vst1q_u16(j.distance + i,
			  vandq_u16(vcombine_u16(lo.distance, hi.distance), in.unsaturated));
		vst1q_u16(j.amplitude + i,
			  vorrq_u16(vcombine_u16(lo.amplitude, hi.amplitude), in.marked));
	}
}

static void run(const struct phase_job *job)
{
	if (job->iq)
		run_loop(job, true);
	else
		run_loop(job, false);
}

phase_fn phase_neon(void)
{
	return sizeof(long) == 8 || getauxval(AT_HWCAP) & HWCAP_ARM_HAS_NEON ? run : NULL;
}

#else

phase_fn phase_neon(void)
{
	return NULL;
}

#endif
