// SPDX-License-Identifier: GPL-2.0-only
/*
 * A benchmark: the cores' frame times, in simulated clocks at 40 MHz.
 */

#include <lib/cli/cli.h>

#include "bench.h"

/* Return: the milliseconds a frame takes. An overlapped series' first is like no other. */
static double frame_ms(struct bench *b, int frames)
{
	u64 before = 0, ticks = 0;

	bench_resolve(b);
	bench_start(b);
	for (int i = 0; i < frames; i++) {
		if (!bench_frame(b) || b->rig->model->violations)
			die("the core failed: %s", b->rig->model->last_violation);
		if (b->frame.trailer.status)
			die("a frame has the status %#x", b->frame.trailer.status);
		before = ticks;
		ticks = b->frame.header.ticks;
	}
	bench_destroy(b);

	return (ticks - before) / 40e3;
}

static void time_of_flight(int us)
{
	struct bench *b = bench_create(OPTO_SENSOR_MLX75024);
	double limit = 4 * (10.1 + us + 960) / 1e3, ms;

	b->want[MLX75024_INTEGRATION] = us * 1000;
	b->want[MLX75024_RATE] = 10000ULL * NSEC_PER_SEC;
	ms = frame_ms(b, 2);
	printf("  integration %3d us: %.3f ms a frame, %.1f %% of the sensor's limit\n", us, ms,
	       100 * limit / ms);
}

static double ccd(int outputs, double limit)
{
	static const char * const names[] = { KAI29050_OUTPUT_NAMES };
	struct bench *b = bench_create(OPTO_SENSOR_KAI29050);
	double ms;

	b->want[KAI29050_OUTPUTS] = outputs;
	b->want[KAI29050_EXPOSURE] = 100000;
	ms = frame_ms(b, 2);
	printf("  outputs %-4s %.1f ms a frame, %.2f %% over the minimum of %.1f\n", names[outputs],
	       ms, 100 * (ms / limit - 1), limit);

	return ms;
}

static void ccd_overlap(int exposure_ms, double read_out_ms)
{
	struct bench *b = bench_create(OPTO_SENSOR_KAI29050);
	double ms;

	b->want[KAI29050_OVERLAP] = 1;
	b->want[KAI29050_EXPOSURE] = exposure_ms * NSEC_PER_MSEC;
	ms = frame_ms(b, 3);
	printf("  overlap, %4d ms: %.1f ms a frame, %.2f %% over the longer of that and read-out\n",
	       exposure_ms, ms, 100 * (ms / max(1.0 * exposure_ms, read_out_ms) - 1));
}

static void ccd_skip(int rows, double read_out_ms)
{
	struct bench *b = bench_create(OPTO_SENSOR_KAI29050);
	double ms;

	b->want[KAI29050_SKIP] = rows;
	b->want[KAI29050_EXPOSURE] = 100000;
	ms = frame_ms(b, 2);
	printf("  skip %d: %.1f ms a frame, %.1f times as fast\n", rows, ms, read_out_ms / ms);
}

static void ccd_without_edges(void)
{
	struct bench *b = bench_create(OPTO_SENSOR_KAI29050);

	*knob(b, "rise_ns") = 0;
	*knob(b, "fall_ns") = 0;
	bench_edges(b, 0);
	b->want[KAI29050_EXPOSURE] = 100000;
	printf("  outputs abcd, with no margin for edges: %.1f ms a frame\n", frame_ms(b, 2));
}

static void ccd_modes(void)
{
	static const int exposures_ms[] = { 1, 10, 100, 200, 222, 250, 1000 };
	/* A frame without overlap, less its exposure */
	double read_out_ms = ccd(3, 213.5) - 0.1;

	ccd(1, 427.0);
	ccd(0, 795.1);
	ccd_without_edges();
	for (size_t i = 0; i < ARRAY_SIZE(exposures_ms); i++)
		ccd_overlap(exposures_ms[i], read_out_ms);
	ccd_skip(8, read_out_ms);
}

int main(int argc, char **argv)
{
	if (argc > 1 && !strcmp(argv[1], "kai29050")) {
		ccd_modes();
	} else {
		time_of_flight(10);
		time_of_flight(250);
	}

	return 0;
}
