// SPDX-License-Identifier: GPL-2.0-only
/*
 * A camera's DMA engine or its core fails under it. This needs the cameras on the CPU's bus.
 */

#include "torture.h"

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

TORTURE(camera, dma_engine_refuses_a_block_at_the_start)
{
	int fd;

	set(SIM "/dma_faults", "prepare_error", "1");
	fd = subject_start(s);
	EXPECT_EQ(EIO, read_until_error(fd));
	subject_stop(s, fd);
	EXPECT_TRUE(subject_works(s));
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

TORTURE(camera, failed_dma_transfer_ends_the_capture)
{
	int fd;

	set(SIM "/dma_faults", "transfer_error", "1");
	fd = subject_start(s);
	EXPECT_EQ(EIO, read_until_error(fd));
	subject_stop(s, fd);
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
