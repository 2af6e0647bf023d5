// SPDX-License-Identifier: GPL-2.0-only
/*
 * "No violations" means something only if the model counts them.
 */

#include <kselftest_harness.h>

#include "../lib/spi.h"

#define MODEL	SIM "/line1"

#define CR	0xf00000
#define RT	0xd80000
#define WT	0xcc5200
#define SI_1MS	0xb82714
#define RO8	0x99028f
#define RO1	0x9c028f
#define SM	0xc60000
#define WU	0xc30000

static u8 mode;
static u32 hz;

static const u8 *send(u32 command, size_t len)
{
	u8 tx[200] = { command >> 16, command >> 8, command };

	return spi_raw("/dev/spidev0.3", mode, hz, tx, len);
}

static void expose(void)
{
	send(SI_1MS, 3);
	sleep_ms(2);
}

FIXTURE(model) {
};

FIXTURE_SETUP(model)
{
	mode = SPI_MODE_3;
	hz = 12000000;
	send(CR, 3);
	sleep_ms(1);
	ASSERT_EQ(0, take_violations());
}

FIXTURE_TEARDOWN(model)
{
	EXPECT_EQ(0, take_violations());
}

#define TEST_VIOLATION(name, ...)		\
TEST_F(model, flags_##name)			\
{						\
	__VA_ARGS__;				\
	EXPECT_EQ(1, take_violations());	\
}

/* A stall between two commands makes them legal, so haste gets several tries. */
#define TEST_HASTE(name, ...) TEST_VIOLATION(name, ({			\
	for (int i = 0; i < 20 && !get_int(SIM, "violations"); i++) {	\
		send(CR, 3);						\
		__VA_ARGS__;						\
	}								\
}))

TEST_VIOLATION(mode_0, mode = SPI_MODE_0, send(RT, 3))
TEST_VIOLATION(fast_clock, hz = 12100000, send(RT, 3))
TEST_VIOLATION(slow_clock, hz = 900000, send(RT, 3))
TEST_VIOLATION(fast_comparator, expose(), hz = 12100000, send(RO1, 30))
TEST_VIOLATION(unknown_command, send(0x810000, 3))
TEST_VIOLATION(short_command, send(RT, 2))
TEST_VIOLATION(long_command, send(RT, 4))
TEST_VIOLATION(unused_bits, send(WT | 1, 3))
TEST_VIOLATION(integration_too_short, send(0xb80067, 3))
TEST_VIOLATION(integration_too_long, send(0xb4e678, 3))
TEST_VIOLATION(read_out_without_exposure, send(RO8, 159))
TEST_VIOLATION(read_out_too_long, expose(), send(RO8, 160))
TEST_VIOLATION(read_out_cut_short, expose(), send(RO8, 158), send(SI_1MS, 3))
TEST_VIOLATION(thresholds_after_exposure, expose(), send(WT, 3))
TEST_VIOLATION(command_in_sleep, send(SM, 3), send(RT, 3))
TEST_HASTE(read_out_too_early, send(SI_1MS, 3), send(RO8, 159))
TEST_HASTE(command_while_waking, send(SM, 3), send(WU, 3), send(RT, 3))

TEST_F(model, command_counter_wraps_to_16)
{
	for (int i = 0; i < 50; i++)
		EXPECT_EQ(0xe0 | (i < 32 ? i : 16 + i % 16), send(RT, 3)[0]);
}

TEST_F(model, dummy_frame_then_light_then_leakage)
{
	u8 dummy[159], good[159];
	int difference = 0;

	set(MODEL, "light_nw_cm2", "25000");
	expose();
	memcpy(dummy, send(RO8, 159), 159);
	expose();
	memcpy(good, send(RO8, 159), 159);
	expose();
	sleep_ms(60);

	EXPECT_NEAR(197 * 50 / 101, send(RO8, 159)[13], 10);
	EXPECT_NEAR(197, good[13], 10);
	EXPECT_EQ(1, good[7]);

	/* Over the whole line, since a few random pixels may be right by chance */
	for (int i = 13; i < 13 + 142; i++)
		difference += abs(dummy[i] - good[i]);
	EXPECT_GT(difference / 142, 30);
	set(MODEL, "light_nw_cm2", "50000");
}

TEST_HARNESS_MAIN
