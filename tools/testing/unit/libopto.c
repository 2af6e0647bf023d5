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
	assert_fails(h, opto_set(h, "average", NULL), -EINVAL, "needs a value");
	assert_fails(h, opto_set(h, "z", "perhaps"), -EINVAL, "not one of");
	assert_int_equal(opto_set(h, "count", "1"), 0);
	assert_int_equal(opto_start(h), 0);
	assert_fails(h, opto_start(h), -EBUSY, "only once");
	assert_fails(h, opto_set(h, "z", NULL), -EBUSY, "before the start");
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

	for (; (warning = opto_warning(h)); taken++)
		snprintf(last, sizeof(last), "%s", warning);
	assert_int_equal(taken, 65);
	assert_string_equal(last, "36 more warnings were dropped");
	opto_free(h);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(calls_out_of_order),
		cmocka_unit_test(copies_stay_within_their_room),
		cmocka_unit_test(a_cancelled_handle_gives_no_more),
		cmocka_unit_test(warnings_that_nobody_takes_are_counted),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
