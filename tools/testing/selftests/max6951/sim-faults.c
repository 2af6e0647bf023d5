// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MAX6950/51 driver through interference, errors and power changes.
 */

#include "../lib/spi.h"
#include "sim-display.h"

TEST_F(display, refresh_repairs_any_register)
{
	static const char * const words[] = {
		"0x01ff", "0x0200", "0x0300", "0x0400", "0x0421", "0x0701", "0x2055", "0x27ff",
	};
	const char *state = get(MODEL, "state");

	set(LED, "message", "3.14");
	for (size_t i = 0; i <= ARRAY_SIZE(words); i++) {
		if (i < ARRAY_SIZE(words))
			set(MODEL, "faults/corrupt", words[i]);
		else
			set(MODEL, "faults/power_loss", "1");
		EXPECT_TRUE(strcmp(get(MODEL, "display"), PI) ||
			    strcmp(get(MODEL, "state"), state));

		/* Writes that change nothing must not put the refresh off. */
		for (int k = 0; k < 22; k++, sleep_ms(100))
			set(LED, "message", "3.14");
		EXPECT_SHOWS(PI, MODEL);
		EXPECT_STREQ(state, get(MODEL, "state"));
	}
}

TEST_F(display, refresh_cannot_be_seen)
{
	s64 words, changes;

	set(LED, "message", "3.14");
	set(LED, "digit5", "a");
	set(LED, "blink_rate", "slow");
	set(LED, "refresh_ms", "100");
	words = get_int(MODEL, "words");
	changes = get_int(MODEL, "changes");

	sleep_ms(3000);
	EXPECT_GT(get_int(MODEL, "words"), words + 25 * 13);
	EXPECT_EQ(changes, get_int(MODEL, "changes"));
}

TEST_F(display, no_refresh_while_shut_down_or_told_not_to)
{
	s64 words;

	set(LED, "message", "3.14");
	set_brightness(LED, "0");
	set(SMALL_LED, "refresh_ms", "0");
	set(MODEL, "faults/corrupt", "0x20ff");
	words = sum_all(SIM "/display[01]/words");
	sleep_ms(10000);
	EXPECT_EQ(words, sum_all(SIM "/display[01]/words"));

	set_brightness(LED, "1");
	EXPECT_SHOWS(PI, MODEL);
}

TEST_F(display, spi_error_is_reported_then_repaired)
{
	set(MODEL, "faults/spi_error", "1");
	EXPECT_EQ(EIO, try_set(LED, "message", "3.14"));
	EXPECT_TRUE(logged("SPI transfer failed"));
	set_brightness(LED, "7");
	EXPECT_SHOWS(PI, MODEL);

	set(MODEL, "faults/spi_error", "2");
	set_brightness(LED, "0");
	EXPECT_SHOWS(PI, MODEL);
	sleep_ms(4500);
	EXPECT_SHOWS(DARK, MODEL);
}

TEST_F(display, warm_reboot_shows_nothing_stale)
{
	static const char * const stale[] = { "0x01ff", "0x60ff", "0x47ff", "0x040d", "0x0701" };
	s64 changes;

	unbind("spi", "spi0.6");
	for (size_t i = 0; i < ARRAY_SIZE(stale); i++)
		set(PANEL_MODEL, "faults/corrupt", stale[i]);
	changes = get_int(PANEL_MODEL, "changes");

	/* From the lamp test to dark, and from dark to the one LED that is on */
	ASSERT_EQ(0, try_bind("spi", "max6951", "spi0.6"));
	EXPECT_EQ(changes + 2, get_int(PANEL_MODEL, "changes"));
	EXPECT_SHOWS("00 00 00 00 00 02 00 00", PANEL_MODEL);
}

TEST_F(display, suspend_goes_dark_and_resume_restores)
{
	s64 changes;

	set(LED, "message", "3.14");
	set(LED, "digit4", "f");
	set_brightness(LED, "2");
	set(SMALL_LED, "message", "888888");
	changes = get_int(SMALL_MODEL, "changes");

	suspend_and_resume();
	EXPECT_SHOWS("cf 06 66 00 71 00 00 00", MODEL);
	EXPECT_STREQ("duty 2/16, scanning 8, decoding 10, blink off", get(MODEL, "state"));
	EXPECT_SHOWS("7f 7f 7f 7f 7f", SMALL_MODEL);
	EXPECT_EQ(changes + 2, get_int(SMALL_MODEL, "changes"));
}

TEST_F(display, unbind_leaves_it_dark)
{
	set(SMALL_LED, "scroll_step_ms", "1");
	set(SMALL_LED, "message", "123456");
	set(SMALL_LED, "trigger", "timer");
	set(SMALL_LED, "lamp_test", "1");
	unbind("spi", "spi0.2");
	unbind("spi", "spi0.1");

	sleep_ms(3000);
	EXPECT_SHOWS("00 00 00 00 00", SMALL_MODEL);
	EXPECT_EQ(0, get_int(MODEL, "running"));
}

/* Chip select idles high all the while, and no pin may be above the supply. */
TEST_F(display, its_supply_is_never_cut)
{
	suspend_and_resume();
	EXPECT_EQ(0, take_violations());

	unbind("spi", "spi0.1");
	EXPECT_STREQ("Y", get(MODEL, "powered"));

	set(MODEL, "faults/spi_error", "1");
	EXPECT_EQ(EIO, try_bind("spi", "max6951", "spi0.1"));
	EXPECT_STREQ("Y", get(MODEL, "powered"));
}

TEST_F(display, wrong_device_trees_are_named)
{
	static const char * const causes[] = {
		"maxim,num-digits must be from 0 to 5", "maxim,digit-order must name lines below 8",
		"maxim,digit-order must name lines below 5", "maxim,digit-order must have one line",
		"maxim,scan-digits must be from 8 to 8", "clock-frequency must be from",
		"led: reg must be", "another LED has this segment",
		"maxim,digit-order must have one line",
	};

	for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
		watch_log();
		EXPECT_EQ(EINVAL, try_bind("spi", "max6951", format("spi0.%zu", 7 + i)));
		EXPECT_TRUE(logged(causes[i]))
			TH_LOG("no '%s'", causes[i]);
	}
}

static s64 raw(u8 mode, u32 hz, const char *bytes, size_t len)
{
	spi_raw("/dev/spidev0.4", mode, hz, (const u8 *)bytes, len);

	return take_violations();
}

TEST(model_is_strict)
{
	EXPECT_EQ(1, raw(SPI_MODE_0, 1000000, "\x06\x00", 2));
	EXPECT_EQ(1, raw(SPI_MODE_0, 1000000, "\x04\x02", 2));
	EXPECT_EQ(1, raw(SPI_MODE_1, 1000000, "\x00\x00", 2));
	EXPECT_EQ(1, raw(SPI_MODE_0, 27000000, "\x00\x00", 2));
	EXPECT_EQ(1, raw(SPI_MODE_0, 1000000, "\x00", 1));

	/* Only the last 16 bits count. */
	set(SIM "/display2", "faults/power_loss", "1");
	EXPECT_EQ(0, raw(SPI_MODE_3, 1000000, "\x07\x01\x04\x01", 4));
	EXPECT_EQ(0, raw(SPI_MODE_3, 1000000, "\x01\x21", 2));
	EXPECT_SHOWS("3f 00 00 00 00 00 00 00", SIM "/display2");
}

TEST_HARNESS_MAIN
