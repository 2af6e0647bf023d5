// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a driver relies on fails under it: an SPI chip's bus, or a supply.
 */

#include "torture.h"

static void wait_for_zero(const char *dir, const char *name)
{
	while (get_int(dir, name))
		sleep_ms(10);
}

TORTURE(spi, each_transfer_from_probe_to_unbind_fails)
{
	int spared = 0, failed_probes = 0;

	subject_unbind(s);
	do {
		fault("spared", spared++);
		fault("spi_error", 1);
		failed_probes += subject_try_bind(s) == EIO;
		subject_unbind(s);
		ASSERT_EQ(0, take_violations());
	} while (!get_int(s->model, "faults/spi_error"));

	EXPECT_GE(failed_probes, 4);
	EXPECT_GT(spared, failed_probes + 1);
	clear_faults();
	EXPECT_RECOVERY();
}

TORTURE(spi, dead_bus_through_suspend_stop_and_unbind)
{
	int fd = subject_start(s);

	fault("spi_error", 10);
	wait_for_zero(s->model, "faults/spi_error");
	fault("spi_error", 1000000);
	suspend_and_resume();
	subject_stop(s, fd);

	clear_faults();
	EXPECT_TRUE(subject_works(s));

	/* Nothing can shut the chip down now, so the next probe has to. */
	fault("spi_error", 1000000);
	subject_unbind(s);
	clear_faults();
	subject_rebind(s);
	EXPECT_RECOVERY();
}

TORTURE(camera, each_supply_fails_to_come_on)
{
	for (char **supply = expand(s->supplies); *supply; supply++) {
		int fd;

		subject_rebind(s);
		fd = subject_start(s);
		set(*supply, "enable_error", "1000000");
		suspend_and_resume();
		/* That one is on only during probe. */
		if (!strstr(*supply, "devid"))
			EXPECT_FALSE(subject_powered(s));
		clear_faults();
		subject_stop(s, fd);
	}

	/* The next use tries again. */
	EXPECT_TRUE(subject_works(s));
	EXPECT_RECOVERY();
}

TORTURE(camera, each_supply_fails_once_to_go_off)
{
	for (char **supply = expand(s->supplies); *supply; supply++) {
		subject_unbind(s);
		set(*supply, "disable_error", "1");
		subject_try_bind(s);
		subject_unbind(s);
		EXPECT_FALSE(subject_powered(s));

		subject_rebind(s);
		subject_start_unread(s);
		set(*supply, "disable_error", "1");
		suspend_and_resume();
		set(*supply, "disable_error", "1");
		subject_unbind(s);
		EXPECT_FALSE(subject_powered(s));
		clear_faults();
	}
	EXPECT_RECOVERY();
}

TEST_HARNESS_MAIN
