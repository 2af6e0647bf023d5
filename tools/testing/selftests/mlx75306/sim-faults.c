// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whatever fails, no wrong frame arrives, and each missing one is accounted for.
 */

#include "sim-line.h"

#define FRAMES	60

/* Return: how many frames @fault cost. */
static int strike(struct __test_metadata *_metadata, const char *fault, int value)
{
	s64 lost = line_lost(&l);
	struct scan *s = calloc(FRAMES, sizeof(*s));

	line_start(&l, 1024);
	s[0] = *line_read(&l, 1);
	set_int(FAULTS, fault, value);
	line_read_bytes(&l, s + 1, (FRAMES - 1) * sizeof(*s));
	line_stop(&l);

	EXPECT_EQ(0, get_int(FAULTS, fault));
	EXPECT_EQ(0, count_wrong(s, s, FRAMES));
	EXPECT_EQ(missing(s, FRAMES), line_lost(&l) - lost);

	return missing(s, FRAMES);
}

#define TEST_FAULT(fault, bits, cause)					\
TEST_F(line, fault##_at_##bits##_bits)					\
{									\
	set_int(l.dir, "resolution", bits);				\
	EXPECT_EQ(1, strike(_metadata, #fault, 1));			\
	EXPECT_EQ(1, get_int(l.debug, "lost/" #cause));			\
}

TEST_FAULT(crc, 8, crc)
TEST_FAULT(crc, 1, crc)
TEST_FAULT(sanity, 8, sanity)
TEST_FAULT(command_counter, 8, command_counter)
TEST_FAULT(echo, 8, echo)
TEST_FAULT(status, 8, status)
TEST_FAULT(status, 2, status)
TEST_FAULT(frame_counter, 8, frame_counter)
TEST_FAULT(frame_counter, 1, frame_counter)
TEST_FAULT(adc, 8, adc)
TEST_FAULT(zebra, 8, zebra)
TEST_FAULT(zebra, 4, zebra)
TEST_FAULT(pixel_code, 2, pixel_code)
TEST_FAULT(average, 8, average)
TEST_FAULT(average, 1, average)
TEST_FAULT(deaf, 8, crc)
TEST_FAULT(spi_error, 8, spi)
TEST_FAULT(short_transfer, 8, length)
TEST_FAULT(stall, 8, late)

TEST_F(line, noise_on_miso_needs_no_reset)
{
	EXPECT_EQ(10, strike(_metadata, "crc", 10));
	EXPECT_EQ(1, get_int(l.debug, "resets"));
}

TEST_F(line, late_read_out_of_a_long_exposure)
{
	s64 leaked = get_int(MODEL, "leaked");

	set(MODEL, "light_nw_cm2", "300");
	set(MODEL, "oscillator_khz", "11500");
	set(l.dir, INTEGRATION, "0.09");
	EXPECT_EQ(1, strike(_metadata, "stall", 1));
	EXPECT_EQ(leaked + 1, get_int(MODEL, "leaked"));
}

TEST_F(line, brownout_at_any_command_restores_the_settings)
{
	set(l.dir, "resolution", "2");
	set(l.dir, "threshold_high", "14");

	for (int when = 1; when <= 4; when++)
		EXPECT_NEAR(2, strike(_metadata, "brownout", when), 1);

	EXPECT_GE(get_int(l.debug, "lost/reset"), 1);
	EXPECT_EQ(0, get_int(l.debug, "missed_interrupts"));
	EXPECT_TRUE(logged("frame lost"));
}

TEST_F(line, brownout_while_asleep)
{
	struct scan *good = line_capture(&l, 1);

	sleep_ms(2500);
	set(FAULTS, "brownout", "1");
	EXPECT_EQ(0, count_wrong(good, line_capture(&l, 5), 5));
}

TEST_F(line, unplugged_for_a_while)
{
	EXPECT_GE(strike(_metadata, "miso_low", 20), 5);
	EXPECT_GE(strike(_metadata, "miso_high", 20), 5);
	EXPECT_GE(strike(_metadata, "spi_error", 10), 10);
	EXPECT_GE(get_int(l.debug, "lost/silent"), 10);
}

TEST_F(line, lost_interrupts_are_logged_and_cost_no_frame)
{
	EXPECT_EQ(0, strike(_metadata, "lost_irq", 20));
	EXPECT_EQ(20, get_int(l.debug, "missed_interrupts"));
	EXPECT_TRUE(logged("no FrameReady interrupt"));
}

TEST_F(line, lost_interrupt_of_a_long_exposure_costs_the_frame)
{
	set(MODEL, "light_nw_cm2", "300");
	set(l.dir, INTEGRATION, "0.09");
	EXPECT_EQ(1, strike(_metadata, "lost_irq", 1));
	EXPECT_EQ(1, get_int(l.debug, "lost/late"));
}

/* One exposure outlasts the clock, and its edge comes while its read-out stalls. */
TEST_F(line, a_late_edge_is_not_taken_for_the_next_exposures)
{
	set(MODEL, "light_nw_cm2", "5000");
	set(l.dir, INTEGRATION, "0.005");
	line_start(&l, 1024);

	line_fresh(&l);
	set(MODEL, "oscillator_khz", "3000");
	line_fresh(&l);
	set(MODEL, "oscillator_khz", "10000");
	set(FAULTS, "stall", "1");
	line_read(&l, 5);

	EXPECT_EQ(0, get_int(FAULTS, "stall"));
	EXPECT_EQ(1, get_int(l.debug, "missed_interrupts"));
	EXPECT_EQ(0, take_violations());
}

TEST_F(line, early_edges_are_ignored)
{
	/* Early by more than even the debug kernel takes to send a command */
	set(MODEL, "light_nw_cm2", "5000");
	set(l.dir, INTEGRATION, "0.005");
	EXPECT_EQ(0, strike(_metadata, "glitch", 20));
}

TEST_F(line, interrupt_storm_costs_no_frame)
{
	for (int us = 40; us >= 20; us /= 2) {
		struct scan *s;

		set_int(FAULTS, "storm_us", us);
		s = line_capture(&l, FRAMES);
		EXPECT_EQ(0, count_wrong(s, s, FRAMES));
		EXPECT_EQ(0, missing(s, FRAMES));
	}
	EXPECT_TRUE(logged("FrameReady is noisy"));

	set(FAULTS, "storm_us", "0");
	set(MODEL, "light_nw_cm2", "300");
	set(l.dir, INTEGRATION, "0.09");
	EXPECT_EQ(0, missing(line_capture(&l, 3), 3));
}

/* One that comes when the real one could is believed. */
TEST_F(line, stray_interrupts_give_no_wrong_frame)
{
	struct scan *good = line_capture(&l, 1);

	set(FAULTS, "storm_us", "970");
	EXPECT_EQ(0, count_wrong(good, line_capture(&l, 5 * FRAMES), 5 * FRAMES));
	EXPECT_GE(line_lost(&l), 1);
}

TEST_F(line, single_read_retries_then_fails)
{
	set(FAULTS, "crc", "2");
	EXPECT_EQ(200, get_int(l.dir, "in_intensity1_raw"));

	set(FAULTS, "miso_high", "1000");
	EXPECT_EQ(NULL, try_get(l.dir, "in_intensity1_raw"));
	EXPECT_EQ(EIO, errno);
	EXPECT_EQ(EIO, try_set(l.dir, "buffer/enable", "1"));

	set(FAULTS, "miso_high", "0");
	EXPECT_EQ(0, line_capture(&l, 1)->count);
}

TEST_F(line, probe_without_a_chip_points_at_the_wiring)
{
	unbind("spi", l.spi);

	set(FAULTS, "miso_low", "3");
	EXPECT_EQ(ENODEV, try_bind("spi", "mlx75306", l.spi));
	EXPECT_TRUE(logged("all zeros: check the wiring"));

	set(FAULTS, "miso_high", "3");
	EXPECT_EQ(ENODEV, try_bind("spi", "mlx75306", l.spi));
	EXPECT_TRUE(logged("all ones: check the wiring"));
}

TEST_F(line, probe_survives_a_garbled_first_command)
{
	unbind("spi", l.spi);
	set(FAULTS, "garble", "1");
	EXPECT_EQ(0, try_bind("spi", "mlx75306", l.spi));
}

/* Its commands are two resets, the thresholds' read, then the dummy's exposure. */
TEST_F(line, brownout_during_the_dummy_frame)
{
	unbind("spi", l.spi);
	set(FAULTS, "brownout", "4");
	EXPECT_EQ(ENODEV, try_bind("spi", "mlx75306", l.spi));
	EXPECT_FALSE(logged("no FrameReady interrupt"));
}

TEST_F(line, probe_reports_a_dead_interrupt)
{
	set(FAULTS, "lost_irq", "1");
	line_rebind(&l, l.spi);
	EXPECT_TRUE(logged("no FrameReady interrupt"));
}

TEST_HARNESS_MAIN
