// SPDX-License-Identifier: GPL-2.0-only
/*
 * libopto's public functions, called out of order and with too little room.
 */

#include <lib/opto/libopto.h>

#include "unit.h"

static struct opto *open_sample(enum opto_kind kind, const char *name)
{
	struct opto *handle = opto_new(kind);

	assert_int_equal(opto_set(handle, "file", name), 0);

	return handle;
}

static void assert_fails(struct opto *handle, int ret, int error, const char *message)
{
	assert_int_equal(ret, error);
	if (!strstr(opto_error(handle), message))
		fail_msg("expected '%s', got '%s'", message, opto_error(handle));
}

static void calls_out_of_order(void **state)
{
	struct opto *h = open_sample(OPTO_DEPTH_CAMERA, SAMPLES "mlx75024-v1.raw");

	assert_null(opto_new(0));
	opto_free(NULL);

	assert_fails(h, opto_next(h, 0), -EBADF, "not been started");
	assert_null(opto_info(h));
	assert_true(isnan(opto_get_number(h, "average")));
	assert_fails(h, opto_set(h, "average", NULL), -EINVAL, "needs a value");
	assert_fails(h, opto_set(h, "z", "perhaps"), -EINVAL, "not one of");
	assert_int_equal(opto_set(h, "count", "1"), 0);
	assert_int_equal(opto_start(h), 0);
	assert_int_equal(opto_start(h), 0);
	assert_fails(h, opto_set(h, "file", "other"), -EBUSY, "cannot change");
	assert_fails(h, opto_next_block(h, 1, 0), -EINVAL, "takes a line sensor");
	assert_null(opto_depth(h));

	assert_int_equal(opto_next(h, OPTO_FOREVER), 1);
	assert_non_null(opto_depth(h));
	assert_null(opto_line(h));
	assert_null(opto_shadow(h));
	assert_fails(h, opto_copy_rows(h, 0, 0, NULL, 0), -EINVAL, "takes a CCD camera");

	assert_int_equal(opto_next(h, OPTO_FOREVER), 0);
	assert_null(opto_depth(h));
	assert_int_equal(opto_stop(h), 0);
	assert_int_equal(opto_stop(h), 0);
	assert_fails(h, opto_next(h, 0), -EBADF, "been stopped");
	opto_free(h);
}

static void a_result_keeps_its_settings_until_the_next(void **state)
{
	struct opto *h = open_sample(OPTO_LINE_SENSOR, SAMPLES "linescan-v1-flat.csv");
	double values[OPTO_MOST_NUMBERS];
	uint64_t settings;

	assert_int_equal(opto_set_number(h, "max-age", 2.5), 0);
	assert_int_equal(opto_start(h), 0);
	assert_int_equal(opto_next(h, OPTO_FOREVER), 1);
	settings = opto_line(h)->stamp->settings;

	assert_int_equal(opto_set_number(h, "bright", 1), 0);
	assert_int_equal(opto_reset(h, "max-age"), 0);
	assert_int_equal(opto_line(h)->stamp->settings, settings);
	assert_near(opto_get_number(h, "bright"), 0, 0);
	assert_near(opto_get_number(h, "max-age"), 2.5, 0);

	assert_int_equal(opto_next(h, OPTO_FOREVER), 1);
	assert_true(opto_line(h)->stamp->settings > settings);
	assert_near(opto_get_number(h, "bright"), 1, 0);
	assert_near(opto_get_number(h, "max-age"), 0.5, 0);

	assert_int_equal(opto_get_numbers(h, "integration", values), 0);
	assert_fails(h, opto_get_numbers(h, "file", values), -EINVAL, "is a text");
	assert_fails(h, opto_set_numbers(h, "window", values, 0), -EINVAL, "0 numbers");
	assert_fails(h, opto_set_number(h, "count", NAN), -EINVAL, "not a number");
	assert_null(opto_get_text(h, "file", 1));
	opto_free(h);
}

static void a_handle_can_be_opened_again_after_a_failure_or_its_end(void **state)
{
	struct opto *h = open_sample(OPTO_LINE_SENSOR, "none.csv");

	assert_fails(h, opto_open(h), -ENOENT, "none.csv");
	assert_int_equal(opto_set(h, "file", SAMPLES "linescan-v1-dark.csv"), 0);

	for (int i = 0; i < 2; i++) {
		assert_int_equal(opto_start(h), 0);
		assert_fails(h, opto_next_block(h, OPTO_MOST_LINES + 1, 0), -EINVAL, "a block has");
		assert_int_equal(opto_next_block(h, 100, OPTO_FOREVER), 1);
		assert_int_equal(opto_block(h)->lines, 2);
		assert_null(opto_line(h));
		assert_int_equal(opto_next(h, OPTO_FOREVER), 0);
		assert_null(opto_block(h));
	}
	opto_free(h);
}

static void a_display_is_no_sensor_and_a_sensor_no_display(void **state)
{
	struct opto *sensor = open_sample(OPTO_LINE_SENSOR, SAMPLES "linescan-v1-dark.csv");
	struct opto *display = opto_new(OPTO_DISPLAY);

	assert_fails(display, opto_start(display), -EINVAL, "takes a sensor");
	assert_fails(display, opto_next(display, 0), -EINVAL, "takes a sensor");
	assert_fails(display, opto_snap(display, 0), -EINVAL, "takes a sensor");
	assert_fails(display, opto_set(display, "file", "a"), -EINVAL, "no option");
	assert_fails(display, opto_show_number(display, 1, -1), -EINVAL, "-1 decimals");
	assert_fails(sensor, opto_show_text(sensor, "a"), -EINVAL, "takes a display");

	assert_int_equal(opto_open(sensor), 0);
	assert_fails(sensor, opto_list(sensor), -EBUSY, "not open yet");
	assert_null(opto_listed(sensor, 0));

	opto_free(sensor);
	opto_free(display);
}

static void copies_stay_within_their_room(void **state)
{
	struct opto *ccd = open_sample(OPTO_CCD_CAMERA, SAMPLES "kai29050-v1.raw");
	struct opto *tof = open_sample(OPTO_DEPTH_CAMERA, SAMPLES "mlx75024-v1.raw");
	const struct opto_image *image;
	size_t size;
	void *room;

	assert_int_equal(opto_start(ccd), 0);
	assert_int_equal(opto_next(ccd, OPTO_FOREVER), 1);
	image = opto_image(ccd);
	size = image->width * sizeof(uint16_t);
	room = malloc(size);

	assert_int_equal(opto_copy_rows(ccd, image->height - 1, 1, room, size), 0);
	assert_fails(ccd, opto_copy_rows(ccd, 0, 1, room, size - 1), -ENOBUFS, "rows take");
	assert_fails(ccd, opto_copy_rows(ccd, image->height, 1, room, size), -ERANGE, "has");
	assert_fails(ccd, opto_copy_rows(ccd, -1, 1, room, size), -ERANGE, "has");

	assert_int_equal(opto_start(tof), 0);
	assert_int_equal(opto_next(tof, OPTO_FOREVER), 1);
	assert_fails(tof, opto_copy_points(tof, room, 12), -ENOBUFS, "points take");
	assert_fails(tof, opto_copy_points(tof, room, size), -EINVAL, "needs --lens");

	free(room);
	opto_free(ccd);
	opto_free(tof);
}

static void rows_come_once_each_and_a_frame_in_any_parts(void **state)
{
	struct opto *h = open_sample(OPTO_CCD_CAMERA, SAMPLES "kai29050-v2.raw");
	FILE *sample = fopen(SAMPLES "kai29050-v2.raw", "r");
	u8 expected[1000], got[sizeof(expected)];
	const void *pixels;
	size_t size;
	int y;

	assert_int_equal(opto_start(h), 0);
	assert_int_equal(opto_next(h, OPTO_FOREVER), 1);

	for (int pass = 0; pass < 2; pass++) {
		unsigned int seen = 0;

		while (opto_next_row(h, &y, &pixels) > 0) {
			assert_int_equal(opto_copy_rows(h, y, 1, expected, sizeof(expected)), 0);
			assert_memory_equal(pixels, expected, opto_image(h)->width * sizeof(u16));
			seen += BIT(y);
		}
		assert_int_equal(seen, BIT(opto_image(h)->height) - 1);
	}

	size = opto_frame(h)->size;
	for (size_t at = 0; at < size; at += sizeof(got)) {
		size_t len = min(size - at, sizeof(got));

		assert_int_equal(fread(expected, len, 1, sample), 1);
		assert_int_equal(opto_copy_frame(h, at, len, got), 0);
		assert_memory_equal(got, expected, len);
	}

	assert_fails(h, opto_copy_frame(h, size, 1, got), -ERANGE, "the frame has");
	assert_fails(h, opto_copy_frame(h, 1, SIZE_MAX, got), -ERANGE, "the frame has");
	assert_fails(h, opto_copy_thumbnail(h, NULL, 0), -ENOBUFS, "thumbnail's pixels take");
	assert_fails(h, opto_copy_taps(h, got, 0), -EINVAL, "takes a raw depth camera");
	fclose(sample);
	opto_free(h);
}

/* Of the frames that the handle reads, the first two have a damaged sample. */
static struct opto *open_damaged_frames(void)
{
	FILE *sample = fopen(SAMPLES "kai29050-v2.raw", "r");
	int fd = memfd_create("input", 0);
	static char frame[65536];
	char name[32];
	size_t size;

	size = fread(frame, 1, sizeof(frame), sample);
	fclose(sample);

	for (int i = 0; i < 3; i++) {
		frame[200] ^= i != 1;
		assert_int_equal(write(fd, frame, size), size);
	}

	snprintf(name, sizeof(name), "/proc/self/fd/%d", fd);

	return open_sample(OPTO_CCD_CAMERA, name);
}

static void an_unchecked_frame_counts_only_once_it_is_good(void **state)
{
	struct opto *h = open_damaged_frames();

	assert_int_equal(opto_set(h, "count", "1"), 0);
	assert_int_equal(opto_start(h), 0);
	assert_fails(h, opto_check(h), -ENODATA, "no result");

	assert_int_equal(opto_next_unchecked(h, OPTO_FOREVER), 1);
	assert_int_equal(opto_check(h), 0);
	assert_null(opto_image(h));

	/* The next wait makes the check that the program has left out. */
	assert_int_equal(opto_next_unchecked(h, OPTO_FOREVER), 1);
	assert_int_equal(opto_next_unchecked(h, OPTO_FOREVER), 1);
	assert_int_equal(opto_tally(h)->damaged, 2);
	assert_int_equal(opto_tally(h)->results, 0);

	assert_int_equal(opto_check(h), 1);
	assert_int_equal(opto_tally(h)->results, 1);
	assert_int_equal(opto_next(h, OPTO_FOREVER), 0);
	opto_free(h);
}

static void a_cancelled_handle_gives_no_more(void **state)
{
	struct opto *h = open_sample(OPTO_LINE_SENSOR, SAMPLES "linescan-v1-dark.csv");

	assert_int_equal(opto_start(h), 0);
	opto_cancel(h);
	assert_fails(h, opto_next(h, OPTO_FOREVER), -EINTR, "interrupted");
	assert_int_equal(opto_next(h, OPTO_FOREVER), 0);
	opto_free(h);
}

/* Each copy of the one frame after the first starts the capture anew, which is a warning. */
static void warnings_that_nobody_takes_are_counted(void **state)
{
	FILE *sample = fopen(SAMPLES "mlx75024-v2-iq.raw", "r");
	int fd = memfd_create("input", 0), taken = 0;
	char frame[4096], name[32], last[100];
	const char *warning;
	struct opto *h;

	assert_int_equal(fread(frame, sizeof(frame), 1, sample), 1);
	fclose(sample);
	for (int i = 0; i < 101; i++)
		assert_int_equal(write(fd, frame, sizeof(frame)), sizeof(frame));

	snprintf(name, sizeof(name), "/proc/self/fd/%d", fd);
	h = open_sample(OPTO_DEPTH_CAMERA, name);
	assert_int_equal(opto_start(h), 0);
	while (opto_next(h, OPTO_FOREVER) > 0)
		;

	for (; (warning = opto_warning(h)); taken++) {
		snprintf(last, sizeof(last), "%s", warning);
		assert_int_equal(opto_warning_code(h),
				 taken < 64 ? OPTO_WARNING_DOUBT : OPTO_WARNING_DROPPED);
	}
	assert_int_equal(taken, 65);
	assert_string_equal(last, "36 more warnings were dropped");
	opto_free(h);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(calls_out_of_order),
		cmocka_unit_test(a_result_keeps_its_settings_until_the_next),
		cmocka_unit_test(a_handle_can_be_opened_again_after_a_failure_or_its_end),
		cmocka_unit_test(a_display_is_no_sensor_and_a_sensor_no_display),
		cmocka_unit_test(copies_stay_within_their_room),
		cmocka_unit_test(rows_come_once_each_and_a_frame_in_any_parts),
		cmocka_unit_test(an_unchecked_frame_counts_only_once_it_is_good),
		cmocka_unit_test(a_cancelled_handle_gives_no_more),
		cmocka_unit_test(warnings_that_nobody_takes_are_counted),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
