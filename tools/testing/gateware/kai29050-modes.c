// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the CCD's core does only with version 2 frames: overlap, skipping and windows.
 */

#include "ccd-fixture.h"

static void random_geometry(int outputs)
{
	bool centred = outputs & KAI29050_TOP;

	b->want[KAI29050_OUTPUTS] = outputs;
	band(centred ? random_in(2190, 2230) : random_in(0, 4451), random_in(1, 50));
	b->want[KAI29050_BINNING] = random_in(1, 3);
	b->want[KAI29050_SKIP] = 2 * random_in_octaves(1, 20) - 2;
	b->want[KAI29050_FIRST_COLUMN] = 4 * random_in_octaves(1, 1661) - 4;
	b->want[KAI29050_COLUMNS] = 4 * random_in_octaves(1, 1661);
	b->want[KAI29050_OVERSCAN_X] = 4 * random_in(0, 3);
	b->want[KAI29050_OVERSCAN_Y] = random_in(0, 1);
}

static void windows_and_skipped_rows_give_the_scene(void **state)
{
	bench_clock(b, 4000000);

	for (int i = 0; i < 24; i++) {
		u64 left, right;
		struct image im;

		random_geometry(i % 4);
		b->rig->adc_latency = random_in(1, OPTO_MAX_ADC_LATENCY);
		left = b->want[KAI29050_FIRST_COLUMN];
		right = min(left + b->want[KAI29050_COLUMNS], (u64)KAI29050_WIDTH);

		start();
		assert_int_equal(wrong_pixels(next_frame()), 0);
		stop();

		image_init(&im, &b->frame);
		assert_int_equal(im.first_column, b->achieved[KAI29050_FIRST_COLUMN]);
		assert_int_equal(im.sides * im.columns, b->achieved[KAI29050_COLUMNS]);
		assert_in_range(im.first_column, 0, left);
		assert_in_range(im.first_column + im.sides * im.columns, right, KAI29050_WIDTH);

		image_subtract_black(&im);
		assert_near(im.black[im.sides - 1][im.halves * im.lines - 1], 500, 0.01);
	}
}

/* The tools put a setting back by writing what it read. */
static void what_reads_back_can_be_asked_for(void **state)
{
	for (int i = 0; i < 20000; i++) {
		random_geometry(i % 4);
		band(random_in(0, 4451), random_in_octaves(1, 4452));
		b->want[KAI29050_SKIP] = 2 * random_in_octaves(1, 128) - 2;
		bench_resolve(b);
		assert_true(image_plausible(b->set));
		assert_int_equal(b->set[OPTO_SET_PAYLOAD_BYTES] % sizeof(u64), 0);

		memcpy(b->want, b->achieved, sizeof(b->want));
		bench_resolve(b);
		assert_memory_equal(b->want, b->achieved, KAI29050_NUM_PARAMS * sizeof(*b->want));
	}
}

static void overlap(u64 exposure_ns)
{
	b->want[KAI29050_OVERLAP] = 1;
	b->want[KAI29050_EXPOSURE] = exposure_ns;
}

static void overlapped_exposures_are_exact_and_fill_the_period(void **state)
{
	bench_clock(b, 4000000);

	for (int i = 0; i < 16; i++) {
		struct kai29050_durations durations;
		double exposure, read_out;
		u64 before;

		random_geometry(i % 4);
		overlap(i < 4 ? 1000 : random_in(1, 250) * NSEC_PER_MSEC);
		start();
		durations = kai29050_durations(b->want, b->table, b->set);
		read_out = kai29050_read_out_ticks(&durations, b->set);
		exposure = b->set[KAI29050_SET_EXPOSURE_LO];

		for (int frame = 0; frame < 3; frame++) {
			before = frame ? b->frame.header.ticks : 0;
			assert_int_equal(wrong_pixels(next_frame()), 0);
			assert_int_equal(b->frame.header.exposure_ticks, exposure);
			assert_int_equal(b->frame.trailer.status, 0);
		}

		/* The shutter has to wait for the end of a line. */
		assert_in_range(b->frame.header.ticks - before, exposure,
				max(exposure, read_out) + durations.shift + 1000);
		stop();
	}
}

/* Almost all of this band's read-out is the dumping of the rows after it. */
static void an_exposure_overlaps_the_rows_that_are_dumped_last(void **state)
{
	u64 period[2];

	bench_clock(b, 4000000);
	b->want[KAI29050_OUTPUTS] = 0;
	band(0, 2);

	for (int i = 0; i < 2; i++) {
		overlap(i ? 50 * NSEC_PER_MSEC : NSEC_PER_MSEC);
		start();
		next_frame();
		period[i] = next_frame()->header.ticks;
		period[i] = next_frame()->header.ticks - period[i];
		assert_int_equal(wrong_pixels(&b->frame), 0);
		stop();
	}

	assert_near(period[1], period[0], 0.02 * period[0]);
}

static void a_slow_reader_lengthens_an_exposure_and_the_frame_says_so(void **state)
{
	bench_clock(b, 4000000);
	band(2200, 52);
	overlap(100 * NSEC_PER_MSEC);
	start();
	next_frame();

	b->pause_ticks = 3000;
	next_frame();
	b->pause_ticks = 0;

	/* The scene tells the true exposure, since every pixel is checked against the header's. */
	assert_int_equal(wrong_pixels(next_frame()), 0);
	assert_true(image_exposure(&b->frame) > 0.12);
	assert_near(image_exposure(&b->frame) * 1e6, *knob(b, "exposed_us"), 1);
	assert_int_equal(b->frame.trailer.status, OPTO_FRAME_OVEREXPOSED);

	assert_int_equal(wrong_pixels(next_frame()), 0);
	assert_int_equal(b->frame.trailer.status, 0);
	stop();
}

static void an_overlapped_exposure_can_change_at_any_moment(void **state)
{
	bench_clock(b, 2000000);
	band(2222, 8);
	overlap(NSEC_PER_MSEC);
	start();

	for (int i = 0; i < 20; i++) {
		assert_int_equal(wrong_pixels(next_frame()), 0);
		rig_run(b->rig, random_in(0, 150000));
		overlap(random_in_octaves(1, 200) * NSEC_PER_MSEC);
		bench_resolve(b);
		bench_update(b);
	}

	next_frame();
	next_frame();
	assert_int_equal(next_frame()->header.exposure_ticks, b->set[KAI29050_SET_EXPOSURE_LO]);
	stop();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(windows_and_skipped_rows_give_the_scene),
		BENCH_TEST(what_reads_back_can_be_asked_for),
		BENCH_TEST(overlapped_exposures_are_exact_and_fill_the_period),
		BENCH_TEST(an_exposure_overlaps_the_rows_that_are_dumped_last),
		BENCH_TEST(a_slow_reader_lengthens_an_exposure_and_the_frame_says_so),
		BENCH_TEST(an_overlapped_exposure_can_change_at_any_moment),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
