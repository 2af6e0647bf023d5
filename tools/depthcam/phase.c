// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include "phase.h"

struct pixel {
	float u, v;
	bool saturated;
};

static struct pixel load_taps(const struct phase_job *job, size_t i)
{
	int s[8], darkest = 0xffff;

	for (int plane = 0; plane < 8; plane++) {
		s[plane] = job->planes[plane * job->pixels + i];
		darkest = min(darkest, s[plane]);
	}

	/* The output falls as light rises, so tap A less tap B is B's sample less A's. */
	return (struct pixel) {
		.u = (s[1] - s[0]) - (s[3] - s[2]),
		.v = (s[5] - s[4]) - (s[7] - s[6]),
		.saturated = darkest <= job->saturation,
	};
}

static struct pixel load_iq(const struct phase_job *job, size_t i)
{
	u16 u = job->planes[i], v = job->planes[job->pixels + i];

	return (struct pixel) {
		.u = (s16)u,
		.v = (s16)v,
		.saturated = u == MLX75024_IQ_SATURATED || v == MLX75024_IQ_SATURATED,
	};
}

static float phase_in_turns(float u, float v)
{
	float t = min(fabsf(u), fabsf(v)) / max(max(fabsf(u), fabsf(v)), 1.0f);
	float t2 = t * t;
	float turns = t * (ATAN_1 + t2 * (ATAN_3 + t2 * (ATAN_5 + t2 * ATAN_7)));

	if (fabsf(v) > fabsf(u))
		turns = 0.25f - turns;
	if (u < 0)
		turns = 0.5f - turns;
	turns = 0.125f + (v < 0 ? -turns : turns);
	if (turns < 0)
		turns += 1;

	return turns;
}

void phase_portable(const struct phase_job *job)
{
	for (size_t i = 0; i < job->pixels; i++) {
		struct pixel p = job->iq ? load_iq(job, i) : load_taps(job, i);
		float amplitude = sqrtf(p.u * p.u + p.v * p.v) / 2;

		job->amplitude[i] = amplitude + 0.5f;
		if (job->iq && p.saturated)
			job->amplitude[i] = UINT16_MAX;

		job->distance[i] = max((int)(phase_in_turns(p.u, p.v) * job->range + 0.5f), 1);
		if (p.saturated || amplitude < job->min_amplitude)
			job->distance[i] = 0;
	}
}
