// SPDX-License-Identifier: GPL-2.0-only
/*
 * A benchmark: the cores' frame times, in simulated clocks at 40 MHz.
 */

#include <lib/cli.h>

#include "bench.h"

/* Return: the milliseconds from one frame to the next. */
static double frame_ms(struct bench *b)
{
	u64 ticks[2];

	bench_resolve(b);
	bench_start(b);
	for (int i = 0; i < 2; i++) {
		if (!bench_frame(b) || b->rig->model->violations)
			die("the core failed: %s", b->rig->model->last_violation);
		ticks[i] = b->frame.header->ticks;
	}
	bench_destroy(b);

	return (ticks[1] - ticks[0]) / 40e3;
}

static void time_of_flight(int us)
{
	struct bench *b = bench_create(OPTO_SENSOR_MLX75024);
	double limit = 4 * (10.1 + us + 960) / 1e3, ms;

	b->want[MLX75024_INTEGRATION] = us * 1000;
	b->want[MLX75024_RATE] = 10000ULL * NSEC_PER_SEC;
	ms = frame_ms(b);
	printf("  integration %3d us: %.3f ms a frame, %.1f %% of the sensor's limit\n", us, ms,
	       100 * limit / ms);
}

static void ccd(int outputs, double limit)
{
	static const char * const names[] = { KAI29050_OUTPUT_NAMES };
	struct bench *b = bench_create(OPTO_SENSOR_KAI29050);
	double ms;

	b->want[KAI29050_OUTPUTS] = outputs;
	b->want[KAI29050_EXPOSURE] = 100000;
	ms = frame_ms(b);
	printf("  outputs %-4s %.1f ms a frame, %.2f %% over the minimum of %.1f\n", names[outputs],
	       ms, 100 * (ms / limit - 1), limit);
}

int main(int argc, char **argv)
{
	if (argc > 1 && !strcmp(argv[1], "kai29050")) {
		ccd(3, 213.5);
		ccd(1, 427.0);
		ccd(0, 795.1);
	} else {
		time_of_flight(10);
		time_of_flight(250);
	}

	return 0;
}
