// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the MAX6950/51 driver's attributes put on the digits.
 */

#include <fcntl.h>

#include "sim-display.h"

TEST_F(display, text)
{
	static const char * const cases[][2] = {
		{ "3.14\n", PI },
		{ "3.14\r\n", PI },
		{ "\ufeff3.14", PI },
		{ "1...2", "86 80 80 5b 00 00 00 00" },
		{ ".5", "80 6d 00 00 00 00 00 00" },
		{ "1.2.3.4.5.6.7.8.", "86 db cf e6 ed fd 87 ff" },
		{ "21.5\u00b0C", "5b 86 6d 63 39 00 00 00" },
		{ "9\xb0.", "6f e3 00 00 00 00 00 00" },
		{ "\u22121 \u00e9e\u0301", "40 06 00 79 79 00 00 00" },
		{ "\u4e00\U0001f6001", "27 27 06 00 00 00 00 00" },
		{ "\n", DARK },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		set(LED, "message", cases[i][0]);
		EXPECT_SHOWS(cases[i][1], SIM);
		EXPECT_STREQ(cases[i][1], get(LED, "segments"));
		sleep_ms(1100);
		EXPECT_SHOWS(cases[i][1], SIM);
	}

	set(LED, "message", "3.14\r\n");
	EXPECT_STREQ("3.14", get(LED, "message"));
}

TEST_F(display, dots_scroll_with_their_digits)
{
	static const char * const steps[] = {
		"86 5b cf 66 6d", "5b cf 66 6d fd", "cf 66 6d fd 86", "66 6d fd 86 5b",
		"6d fd 86 5b cf", "fd 86 5b cf 66", "86 5b cf 66 6d",
	};

	EXPECT_STREQ("500", get(SMALL_LED, "scroll_step_ms"));
	set(SMALL_LED, "scroll_step_ms", "200");
	set(SMALL_LED, "message", "1.23.456.");
	sleep_ms(100);
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		EXPECT_SHOWS(steps[i], SMALL_MODEL);
		sleep_ms(204);
	}

	set(SMALL_LED, "scroll_step_ms", "0");
	sleep_ms(1000);
	EXPECT_SHOWS(steps[1], SMALL_MODEL);

	set(SMALL_LED, "scroll_step_ms", "100");
	set(SMALL_LED, "digit0", "0");
	sleep_ms(1000);
	EXPECT_SHOWS("3f cf 66 6d fd", SMALL_MODEL);
	EXPECT_STREQ("", get(SMALL_LED, "message"));
}

TEST_F(display, a_new_font_redraws_the_text)
{
	int fd = open(LED "/map_seg7", O_RDWR);
	u8 font[129];

	set(LED, "message", "17.");
	ASSERT_EQ(128, read(fd, font, sizeof(font)));
	font['7'] = 0x27;
	EXPECT_EQ(-1, pwrite(fd, font, 127, 0));
	EXPECT_SHOWS("06 87 00 00 00 00 00 00", MODEL);
	EXPECT_EQ(128, pwrite(fd, font, 128, 0));
	EXPECT_SHOWS("06 a7 00 00 00 00 00 00", MODEL);
}

TEST_F(display, each_segment_is_its_own)
{
	set(LED, "segments", "01 02 04 08 10 20 40 80");
	EXPECT_SHOWS("01 02 04 08 10 20 40 80", MODEL);
	set(LED, "segments", "0x3F,6\r\n");
	EXPECT_SHOWS("3f 06 00 00 00 00 00 00", MODEL);
}

TEST_F(display, hex_digits_mix_with_segments)
{
	set(LED, "segments", "49 49 49 49 49 49 49 49");
	set(LED, "digit1", "7\n");
	set(LED, "digit6", "D.");
	EXPECT_SHOWS("49 07 49 49 49 49 de 49", MODEL);
	EXPECT_STREQ("duty 8/16, scanning 8, decoding 42, blink off", get(MODEL, "state"));
	EXPECT_STREQ("d.", get(LED, "digit6"));
	EXPECT_STREQ("", get(LED, "digit0"));

	/* The driver's idea of each glyph is the chip's. */
	for (int i = 0; i < 16; i++) {
		set(LED, format("digit%d", i % 8), format("%x", i));
		EXPECT_SHOWS(get(LED, "segments"), MODEL);
	}

	set(LED, "message", "\n");
	EXPECT_SHOWS(DARK, MODEL);
}

TEST_F(display, brightness)
{
	set(LED, "message", "3.14");
	for (int level = 15; level >= 0; level--) {
		set_brightness(LED, format("%d", level));
		EXPECT_EQ(level, atoi(get(MODEL, "state") + strlen("duty ")));
		EXPECT_SHOWS(level ? PI : DARK, MODEL);
	}
}

TEST_F(display, lamp_test_keeps_the_picture)
{
	set(LED, "message", "3.14");
	set(LED, "lamp_test", "1");
	EXPECT_SHOWS(ALL_ON, MODEL);
	set(LED, "lamp_test", "0");
	EXPECT_SHOWS(PI, MODEL);
}

TEST_F(display, two_planes_at_both_rates_through_refreshes)
{
	set(LED, "refresh_ms", "70");
	set(LED, "message", "123");
	set(LED, "digit3", "4");
	set(LED, "digit4", "5");
	set(LED, "blink_segments", "- 00 08 00 -");
	EXPECT_STREQ("- 00 08 00 - 00 00 00", get(LED, "blink_segments"));

	for (int half = 1000; half >= 500; half /= 2) {
		set(LED, "blink_rate", half == 1000 ? "slow" : "fast");
		set(LED, "blink_sync", "1");
		sleep_ms(half / 4);
		for (int i = 0; i < 12; i++) {
			EXPECT_SHOWS(i & 2 ? "06 00 08 00 6d 00 00 00" : "06 5b 4f 66 6d 00 00 00",
				     MODEL);
			sleep_ms(half / 2);
		}
	}
}

TEST_F(display, one_write_synchronises_every_chip)
{
	set(LED, "message", "8");
	set(SMALL_LED, "message", "8");
	set_all(LEDS "*::display/blink_rate", "fast");
	set(LED, "blink_sync", "1");
	set_brightness(SMALL_LED, "0");
	sleep_ms(500);
	set_brightness(SMALL_LED, "8");
	sleep_ms(250);
	EXPECT_NE(get(MODEL, "display")[0], get(SMALL_MODEL, "display")[0]);

	set(SMALL_LED, "blink_sync", "1");
	sleep_ms(250);
	for (int i = 0; i < 4; i++, sleep_ms(500)) {
		EXPECT_EQ("70"[i % 2], get(MODEL, "display")[0]);
		EXPECT_EQ("70"[i % 2], get(SMALL_MODEL, "display")[0]);
	}
}

/* Return: for how many of the next 4000 ms the first digit is lit. */
static int lit_ms(void)
{
	s64 start = now_ns();
	int ms = 0;

	for (int i = 0; i < 400; sleep_until(start + ++i * 10LL * NSEC_PER_MSEC))
		ms += strcmp(get(MODEL, "display"), DARK) ? 10 : 0;

	return ms;
}

TEST_F(display, timer_trigger_uses_the_chip_where_it_can)
{
	s64 words;

	set(LED, "message", "3.14");
	set_brightness(LED, "3");
	set(LED, "refresh_ms", "0");
	set(LED, "trigger", "timer");
	sleep_ms(100);

	words = get_int(MODEL, "words");
	EXPECT_NEAR(2000, lit_ms(), 100);
	EXPECT_EQ(words, get_int(MODEL, "words"));
	EXPECT_STREQ("duty 3/16, scanning 8, decoding 00, blink fast", get(MODEL, "state"));

	set(LED, "delay_on", "100");
	set(LED, "delay_off", "300");
	EXPECT_NEAR(1000, lit_ms(), 150);
	EXPECT_GT(get_int(MODEL, "words"), words + 20);

	set(LED, "delay_on", "1000");
	set(LED, "delay_off", "990");
	EXPECT_NEAR(2000, lit_ms(), 100);
	EXPECT_STREQ("duty 3/16, scanning 8, decoding 00, blink slow", get(MODEL, "state"));

	set(LED, "trigger", "none");
	set_brightness(LED, "5");
	EXPECT_EQ(4000, lit_ms());

	set(LED, "trigger", "heartbeat");
	EXPECT_NEAR(600, lit_ms(), 400);
}

TEST_F(display, the_oscillator_sets_the_periods_that_fit)
{
	set(PANEL, "trigger", "timer");
	EXPECT_EQ(250, get_int(PANEL, "delay_on"));
}

TEST_F(display, the_device_tree_sets_digits_order_and_scan)
{
	EXPECT_EQ(5, get_int(SMALL_LED, "num_chars"));
	EXPECT_FALSE(exists(SMALL_LED, "digit5"));
	EXPECT_NE(NULL, strstr(get(SMALL_MODEL, "state"), "scanning 8"));

	set(PANEL, "message", "1.237");
	EXPECT_SHOWS("07 4f 86 5b 00 02 00 00", PANEL_MODEL);
	EXPECT_NE(NULL, strstr(get(PANEL_MODEL, "state"), "scanning 6"));
}

TEST_F(display, text_leaves_segment_leds_alone)
{
	set(PANEL, "message", "8.8.8.8.");
	EXPECT_SHOWS("bf ff ff 7f 00 02 00 00", PANEL_MODEL);
	set(PANEL, "digit3", "2");
	EXPECT_SHOWS("1b ff ff 7f 00 02 00 00", PANEL_MODEL);

	set_brightness(LEDS "colon", "1");
	set_brightness(LEDS "max6951::alarm", "1");
	set_brightness(LEDS "max6951::segment-5-1", "0");
	set(PANEL, "message", "\n");
	set(PANEL, "blink_rate", "fast");
	for (int i = 0; i < 2; i++, sleep_ms(500))
		EXPECT_SHOWS("40 00 00 80 00 00 00 00", PANEL_MODEL);
}

TEST_F(display, bad_writes_change_nothing)
{
	const char *bad[][7] = {
		{ "message", format("%1025d", 1), format("%4000d", 1) },
		{ "segments", "\n", "100", "zz", "1 2 3 4 5 6 7 8 9", "3f -", "00003f" },
		{ "blink_segments", "\n", "-1", "ff ff gg", "- - - - - - - - -" },
		{ "digit0", "\n", "g", "10", ".", "1..", "-1" },
		{ "blink_rate", "\n", "1", "faster" },
		{ "lamp_test", "\n", "2", "100", "typo" },
		{ "scroll_step_ms", "\n", "-1", "1s", "3600001", "4294967296" },
		{ "refresh_ms", "\n", "-1", "9", "3600001" },
		{ "brightness", "-1", "x" },
	};

	set(LED, "message", "3.14");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		const char *before = get(LED, bad[i][0]);

		for (size_t k = 1; k < ARRAY_SIZE(bad[i]) && bad[i][k]; k++) {
			EXPECT_NE(0, try_set(LED, bad[i][0], bad[i][k]))
				TH_LOG("%s took '%.20s'", bad[i][0], bad[i][k]);
			EXPECT_STREQ(before, get(LED, bad[i][0]));
			EXPECT_SHOWS(PI, MODEL);
		}
	}
	EXPECT_EQ(EINVAL, try_set(LED, "blink_sync", "0"));
}

TEST_F(display, only_changes_are_sent)
{
	s64 words;

	set(LED, "refresh_ms", "0");
	set(LED, "message", "1299");
	words = get_int(MODEL, "words");
	set(LED, "message", "1299");
	set(LED, "message", "1300");
	set_brightness(LED, "9");
	EXPECT_EQ(words + 4, get_int(MODEL, "words"));
}

TEST_HARNESS_MAIN
