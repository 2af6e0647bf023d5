// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include "phase.h"

void phase_portable(const struct phase_job *job)
{
	for (size_t i = 0; i < job->pixels; i++) {
		int s[8], darkest = 0xffff;
		float u, v, t, t2, turns, amplitude;

		for (int plane = 0; plane < 8; plane++) {
			s[plane] = job->planes[plane * job->pixels + i];
			darkest = min(darkest, s[plane]);
		}
		/* The output falls as light rises, so tap A less tap B is B's sample less A's. */
		u = (s[1] - s[0]) - (s[3] - s[2]);
		v = (s[5] - s[4]) - (s[7] - s[6]);

		t = min(fabsf(u), fabsf(v)) / max(max(fabsf(u), fabsf(v)), 1.0f);
		t2 = t * t;
		turns = t * (ATAN_1 + t2 * (ATAN_3 + t2 * (ATAN_5 + t2 * ATAN_7)));
		if (fabsf(v) > fabsf(u))
			turns = 0.25f - turns;
		if (u < 0)
			turns = 0.5f - turns;
		turns = 0.125f + (v < 0 ? -turns : turns);
		if (turns < 0)
			turns += 1;

		amplitude = sqrtf(u * u + v * v) / 2;
		job->amplitude[i] = amplitude + 0.5f;
		job->distance[i] = max((int)(turns * job->range + 0.5f), 1);
		if (darkest <= job->saturation || amplitude < job->min_amplitude)
			job->distance[i] = 0;
	}
}
