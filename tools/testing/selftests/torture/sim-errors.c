// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a driver relies on fails under it: the bus, a supply, the DMA engine.
 */

#include <poll.h>

#include "torture.h"

static void fault(const char *name, s64 value)
{
	set_int(s->model, format("faults/%s", name), value);
}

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
		close(subject_start(s));
		set(*supply, "disable_error", "1");
		suspend_and_resume();
		set(*supply, "disable_error", "1");
		subject_unbind(s);
		EXPECT_FALSE(subject_powered(s));
		clear_faults();
	}
	EXPECT_RECOVERY();
}

/* The blocks of an earlier capture are gone, and no new ones have come. */
TORTURE(camera, no_dma_memory_for_a_second_capture)
{
	char *dir = subject_dir(s), data[64];
	int fd = subject_start(s);

	fcntl(fd, F_SETFL, O_NONBLOCK);
	set(dir, "buffer/enable", "0");
	set(dir, "buffer/length", "65536");
	set(SIM, "no_dma_memory", "1");

	for (int i = 0; i < 2; i++) {
		EXPECT_EQ(ENOMEM, try_set(dir, "buffer/enable", "1"));
		EXPECT_EQ(0, get_int(dir, "buffer/data_available"));
		EXPECT_EQ(-1, read(fd, data, sizeof(data)));
	}
	close(fd);

	clear_faults();
	EXPECT_TRUE(subject_works(s));
	EXPECT_RECOVERY();
}

/* As libiio reads. Return: the error that ends it, or 0 if nothing comes for a minute. */
static int read_until_error(int fd)
{
	struct pollfd wait = { .fd = fd, .events = POLLIN };
	char data[4096];

	fcntl(fd, F_SETFL, O_NONBLOCK);
	while (poll(&wait, 1, 60000) == 1)
		if (read(fd, data, sizeof(data)) < 0)
			return errno;

	return 0;
}

TORTURE(camera, dma_engine_refuses_a_block_at_the_start)
{
	for (int blocks = 1; blocks <= 2; blocks++) {
		int fd;

		set_int(SIM "/dma_faults", "prepare_error", blocks);
		fd = subject_start(s);
		EXPECT_EQ(EIO, read_until_error(fd));
		subject_stop(s, fd);
		EXPECT_TRUE(subject_works(s));
	}
	EXPECT_TRUE(logged("the DMA engine refused a block"));
}

TORTURE(camera, dma_engine_refuses_a_block_later)
{
	int fd = subject_start(s);

	set(SIM "/dma_faults", "prepare_error", "1");
	EXPECT_EQ(EIO, read_until_error(fd));
	subject_stop(s, fd);
	EXPECT_TRUE(subject_works(s));
}

TORTURE(camera, failed_dma_transfer_shows_in_its_frame)
{
	set(SIM "/dma_faults", "transfer_error", "1");
	EXPECT_FALSE(subject_works(s));
	EXPECT_TRUE(subject_works(s));
}

TORTURE(camera, lost_dma_interrupts)
{
	int fd;

	/* With all of them lost, it has to stop all the same. */
	set(SIM "/dma_faults", "lost_irq", "1000");
	fd = subject_start(s);
	while (get_int(SIM "/dma_faults", "lost_irq") == 1000)
		sleep_ms(10);
	subject_stop(s, fd);

	clear_faults();
	EXPECT_TRUE(subject_works(s));
}

TORTURE(camera, core_sticks_during_capture)
{
	const char *name = "in_intensity_integration_time";
	char *dir = subject_dir(s), *before = get(dir, name);
	int fd = subject_start(s);

	fault("stuck", 1);
	EXPECT_EQ(ETIMEDOUT, try_set(dir, name, "0.00005"));
	EXPECT_STREQ(before, get(dir, name));
	subject_stop(s, fd);
	EXPECT_FALSE(subject_powered(s));

	/* A core that stands still cannot help its clocks' levels. */
	clear_faults();
	EXPECT_TRUE(subject_works(s));
	take_violations();
}

TEST_HARNESS_MAIN
