// SPDX-License-Identifier: GPL-2.0-only
/*
 * A camera's link fails under it. This needs the cameras on SPI.
 */

#include <math.h>

#include <opto/link.h>
#include <opto/mlx75024.h>

#include "torture.h"

#define FOR_EVER	1000000
/* A little more than the training on good wires and OPEN take */
#define OPENING_BYTES	4608

/*
 * The driver waits for the FPGA's watchdog before it cuts the supplies. Here the FPGA's
 * time passes far too slowly for that, so its sensor's model rightly complains.
 */
static void mend_the_link(void)
{
	clear_faults();
	subject_rebind(s);
	take_violations();
}

static void use_once(void)
{
	char *dir;

	if (subject_try_bind(s))
		return;

	dir = subject_dir(s);
	set(dir, "scan_elements/in_intensity0_en", "1");
	set(dir, "window_height", "2");
	try_set(dir, "buffer/enable", "1");
	try_set(dir, "in_intensity_integration_time", "0.00005");
	subject_unbind(s);
}

/* The settings take dozens of like transfers in a row, so later ones are only sampled. */
TORTURE(camera, the_link_dies_at_any_transfer_from_probe_to_unbind)
{
	bool all = env_count("TORTURE_FACTOR", 1) > 1, struck = true;
	int spared;

	for (spared = 0; struck; spared += all || spared < 16 ? 1 : 9) {
		subject_unbind(s);
		fault("spared", spared);
		fault("spi_error", FOR_EVER);
		use_once();

		struck = get_int(s->model, "faults/spi_error") != FOR_EVER;
		ASSERT_FALSE(subject_powered(s));
		mend_the_link();
	}

	EXPECT_GT(spared, 2 * 32);
	EXPECT_RECOVERY();
}

static void read_whole(int fd, char *data, s64 bytes)
{
	while (bytes) {
		ssize_t got = read(fd, data, bytes);

		if (got <= 0)
			fail("the capture has ended: %m");
		data += got;
		bytes -= got;
	}
}

/* Return: the integration time of the frame that follows @skipped others, in microseconds. */
static int integration_us_after(int fd, int skipped)
{
	s64 bytes = get_int(subject_dir(s), "frame_bytes");
	char *frame = malloc(bytes);
	struct opto_header *header = (void *)frame;
	int us;

	for (int i = 0; i <= skipped; i++)
		read_whole(fd, frame, bytes);

	us = header->settings[MLX75024_SET_INTEGRATION] / header->settings[OPTO_SET_US_TICKS];
	free(frame);

	return us;
}

SUBJECT_FIXTURE(tof)
SUBJECT(tof, mlx75024);

TORTURE(tof, a_write_that_fails_half_way_changes_nothing)
{
	const char *name = "in_intensity_integration_time";
	char *dir = subject_dir(s), *before = get(dir, name);
	int fd = subject_start(s);

	/* The command to hold and the first setting get through, and the drain's commands too. */
	fault("first_byte", OPTO_LINK_WRITE);
	fault("spared", 2);
	fault("spi_error", FOR_EVER);
	EXPECT_EQ(EIO, try_set(dir, name, "0.00003"));
	clear_faults();

	EXPECT_STREQ(before, get(dir, name));
	EXPECT_EQ(lround(atof(before) * 1e6), integration_us_after(fd, 0));

	set(dir, name, "0.00005");
	EXPECT_EQ(50, integration_us_after(fd, 6));
	subject_stop(s, fd);
}

TORTURE(camera, dead_link_through_suspend_stop_and_unbind)
{
	int fd = subject_start(s);

	fault("spi_error", FOR_EVER);
	EXPECT_EQ(EIO, read_until_error(fd));
	suspend_and_resume();
	EXPECT_FALSE(subject_powered(s));
	subject_stop(s, fd);
	subject_unbind(s);

	mend_the_link();
	EXPECT_RECOVERY();
}

TORTURE(camera, every_fault_of_the_wires_at_once)
{
	fault("mosi_error_ppm", 2000);
	fault("miso_error_ppm", 500);
	fault("lost_irq", FOR_EVER);

	for (unsigned int round = 0; round < 3 * env_count("TORTURE_FACTOR", 1); round++) {
		fault("short_transfer", 3);
		fault("spi_error", 3);
		subject_rebind(s);
		fault("spared", 40 * round);
		fault("spi_error", 3);
		EXPECT_TRUE(subject_works(s));
	}
}

TORTURE(camera, a_reload_at_any_moment)
{
	for (int bytes = 1; bytes < 30000; bytes = 3 * bytes + 5) {
		char *dir = subject_dir(s);
		int fd = open(format("/dev%s", strrchr(dir, '/')), O_RDONLY);

		fault("reload", OPENING_BYTES + bytes);
		if (!try_set(dir, "buffer/enable", "1"))
			EXPECT_EQ(EIO, read_until_error(fd));

		subject_stop(s, fd);
		EXPECT_FALSE(subject_powered(s));
	}

	/* Until OPEN has been answered, a reload does no harm. */
	fault("reload", OPENING_BYTES / 2);
	EXPECT_TRUE(subject_works(s));
}

TORTURE(camera, remove_the_controller_in_use)
{
	int fd = subject_start(s);
	pid_t reader = subject_drain(fd);

	subject_replug_controller(s);
	EXPECT_EQ(0, reap(reader));
	EXPECT_FALSE(subject_powered(s));
	close(fd);
	EXPECT_RECOVERY();
}

TEST_HARNESS_MAIN
