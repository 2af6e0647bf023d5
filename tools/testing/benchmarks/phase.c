// SPDX-License-Identifier: GPL-2.0-only
/*
 * phase [REPEATS]: nanoseconds for one frame through depthcam's portable and
 * vector loops. On the board under --icount, those are instructions.
 */

#include <stdlib.h>

#include <depthcam/phase.h>

#include "../selftests/lib/board.h"

#define PIXELS	(320 * 240)

static s64 best_ns(phase_fn fn, int repeats)
{
	static u16 planes[8 * PIXELS], distance[PIXELS], amplitude[PIXELS];
	const struct phase_job job = {
		planes, PIXELS, 7494.8, 5, 512, distance, amplitude, false,
	};
	s64 best = INT64_MAX;

	for (size_t i = 0; i < ARRAY_SIZE(planes); i++)
		planes[i] = 1000 + rand() % 2000;

	while (repeats--) {
		s64 start = now_ns();

		fn(&job);
		best = min(best, now_ns() - start);
	}

	return best;
}

int main(int argc, char **argv)
{
	int repeats = argc > 1 ? atoi(argv[1]) : 3;

	printf("%lld %lld\n", best_ns(phase_portable, repeats), best_ns(phase_fastest(), repeats));

	return 0;
}
