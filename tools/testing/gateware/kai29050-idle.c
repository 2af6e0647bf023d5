// SPDX-License-Identifier: GPL-2.0-only
/*
 * Skipping an exposure's idle time, and what the model gathers in a long one.
 */

#include <stdlib.h>

#include "ccd-fixture.h"

/* The core has begun its next exposure by then. */
#define SETTLING_TICKS	300000
#define FRAMES		3

/* Return: the ticks that were skipped of it. */
static u64 take_frame(bool skip)
{
	u64 skipped;

	rig_run(b->rig, SETTLING_TICKS);
	skipped = idle_skip(&b->rig->core->idle, b->rig->model, skip ? UINT64_MAX : 0);
	next_frame();

	return skipped;
}

static void start_series(bool overlap)
{
	bench_destroy(b);
	b = bench_create(OPTO_SENSOR_KAI29050);
	bench_clock(b, 4000000);
	band(2220, 12);
	*knob(b, "light_permille") = 20;
	b->want[KAI29050_EXPOSURE] = 700 * NSEC_PER_MSEC;
	b->want[KAI29050_OVERLAP] = overlap;
	start();
}

/* With the noise on, and with the headers' times and exposures */
static void a_skipped_frame_equals_an_unskipped_one(void **state)
{
	for (int overlap = 0; overlap < 2; overlap++) {
		void *frames[FRAMES];
		size_t size;
		u64 end;

		start_series(overlap);
		size = b->set[OPTO_SET_FRAME_BYTES];
		for (int i = 0; i < FRAMES; i++) {
			take_frame(false);
			frames[i] = memcpy(malloc(size), b->frame.bytes, size);
		}
		end = b->rig->model->now;

		start_series(overlap);
		for (int i = 0; i < FRAMES; i++) {
			assert_true(take_frame(true) > 2000000);
			assert_memory_equal(b->frame.bytes, frames[i], size);
			free(frames[i]);
		}
		assert_int_equal(b->rig->model->now, end);
		stop();
	}
}

static void an_hour_ends_on_its_tick(void **state)
{
	const u64 ticks = 3600ULL * 40000000;
	u64 first_start;

	band(2224, 4);
	b->want[KAI29050_EXPOSURE] = 3600ULL * NSEC_PER_SEC;
	start();

	take_frame(true);
	first_start = b->frame.header.ticks;
	assert_int_equal(b->frame.header.exposure_ticks, ticks);
	assert_int_equal(b->frame.trailer.status, 0);
	assert_int_equal(*knob(b, "exposed_us"), 3600000000U);

	take_frame(true);
	assert_in_range(b->frame.header.ticks - first_start, ticks, ticks + 4000000);
	stop();
}

static void the_timing_is_checked_after_a_leap(void **state)
{
	without_edges();
	band(2224, 4);
	b->want[KAI29050_EXPOSURE] = 600ULL * NSEC_PER_SEC;
	b->table[KAI29050_MAX_STEPS + 2] -= 1 << 16;
	start();
	assert_true(take_frame(true));
	assert_violation("t_pd");
}

struct dark {
	double mean, variance;
	int warm;
};

/* Of the pixels of output a that are not warm, in electrons */
static struct dark take_dark(int kelvin, double expected)
{
	struct row_buffer buffer;
	struct dark dark = { };
	struct image im;
	int count = 0;

	*knob(b, "temperature_k") = kelvin;
	take_frame(true);
	image_init(&im, &b->frame);

	for (int y = 0; y < im.height; y++) {
		const u16 *row = image_row(&im, y, &buffer);

		for (int x = 0; x < im.width; x++) {
			double off = (row[x] - 500) / 0.68 - expected;

			if (off > 3 * expected) {
				dark.warm++;
				continue;
			}
			dark.mean += off;
			dark.variance += off * off;
			count++;
		}
	}

	dark.mean /= count;
	dark.variance = dark.variance / count - dark.mean * dark.mean;
	dark.mean += expected;

	return dark;
}

static void dark_current_doubles_with_seven_kelvin(void **state)
{
	*knob(b, "noise") = 1;
	*knob(b, "scene") = CCD_DARK;
	bench_clock(b, 10000000);
	band(2216, 20);
	b->want[KAI29050_EXPOSURE] = 300ULL * NSEC_PER_SEC;
	start();

	for (int kelvin = 313; kelvin > 290; kelvin -= 7) {
		double expected = 300 * 7 * exp2((kelvin - 313.15) / 7);
		struct dark dark = take_dark(kelvin, expected);

		assert_near(dark.mean / expected, 1, 0.01);
		assert_near(dark.variance / (expected + 12 * 12), 1, 0.02);
		assert_in_range(dark.warm, 200, 310);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(a_skipped_frame_equals_an_unskipped_one),
		BENCH_TEST(an_hour_ends_on_its_tick),
		BENCH_TEST(the_timing_is_checked_after_a_leap),
		BENCH_TEST(dark_current_doubles_with_seven_kelvin),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
