// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MLX75306 driver against a known scene, and what the chip sees of it.
 */

#include "sim-line.h"

#define TIMED_SPI	"spi0.5"
#define TIMED_MODEL	SIM "/line2"

static void check_wire(struct __test_metadata *_metadata, const struct scan *s, int lit)
{
	for (int n = 2; n <= 143; n++) {
		if (n >= 23 && n <= 40)
			EXPECT_NEAR(6, PIXEL(*s, n), 1);
		else if (n <= 20 || n >= 43)
			EXPECT_NEAR(lit, PIXEL(*s, n), 8);
	}
}

/* The light that gives the default level in @us, whatever the oscillator */
static void light_for(const char *model, double us, int khz)
{
	set_int(model, "light_nw_cm2", 50000.0 * 500 / us * khz / 10000);
}

static void bind_timed(struct line *timed, const char *driver)
{
	unbind("spi", TIMED_SPI);
	set("/sys/bus/spi/devices/" TIMED_SPI, "driver_override", driver);
	if (timed)
		line_rebind(timed, TIMED_SPI);
	else
		try_bind("spi", driver, TIMED_SPI);
}

TEST_F(line, pixels_land_in_their_channels)
{
	struct scan *forward = line_capture(&l, 50);

	check_wire(_metadata, forward, 197);
	EXPECT_EQ(0, count_wrong(forward, forward, 50));
	EXPECT_EQ(0x99028f, get_int(MODEL, "last_readout"));

	set(l.dir, "readout_direction", "reverse");
	EXPECT_EQ(0, count_wrong(forward, line_capture(&l, 5), 5));
	EXPECT_EQ(0x998f02, get_int(MODEL, "last_readout"));

	for (int n = 1; n <= 144; n += 11)
		EXPECT_EQ(PIXEL(*forward, n), get_int(l.dir, format("in_intensity%d_raw", n)));
}

TEST_F(line, enabled_channels_choose_the_window)
{
	u8 data[4];

	set_all(format("%s/scan_elements/*_en", l.dir), "0");
	set_all(format("%s/scan_elements/in_intensity1_en", l.dir), "1");
	set_all(format("%s/scan_elements/in_intensity[35]0_en", l.dir), "1");
	set_all(format("%s/scan_elements/in_intensity144_en", l.dir), "1");
	line_start(&l, 16);
	line_read_bytes(&l, data, sizeof(data));
	line_stop(&l);

	EXPECT_EQ(0x990000 | 30 << 8 | 50, get_int(MODEL, "last_readout"));
	EXPECT_EQ(200, data[0]);
	EXPECT_NEAR(6, data[1], 1);
	EXPECT_NEAR(197, data[2], 8);
	EXPECT_EQ(15, data[3]);
}

TEST_F(line, both_ranges_on_any_oscillator)
{
	static const double times_us[] = { 10, 20, 500, 5900, 5901, 94400 };

	EXPECT_STREQ("[0.000010000 0.000000100 0.094400000]", get(l.dir, INTEGRATION "_available"));

	for (int khz = 8500; khz <= 11500; khz += 1500) {
		set_int(MODEL, "oscillator_khz", khz);
		for (size_t i = 0; i < ARRAY_SIZE(times_us); i++) {
			light_for(MODEL, times_us[i], khz);
			set(l.dir, INTEGRATION, format("%.6f", times_us[i] / 1e6));
			check_wire(_metadata, &line_capture(&l, 4)[3], 197);
		}
	}

	EXPECT_EQ(0, line_lost(&l));
	EXPECT_EQ(0, get_int(l.debug, "missed_interrupts"));
}

TEST_F(line, timestamp_is_the_end_of_integration)
{
	s64 age = NSEC_PER_SEC;

	set(MODEL, "oscillator_khz", "8500");
	set(l.dir, INTEGRATION, "0.05");
	line_start(&l, 16);

	/* The least of several, since a stall of the reader adds to it */
	for (int i = 0; i < 8; i++) {
		s64 timestamp = line_read(&l, 1)->timestamp, now = now_ns();

		age = min(age, now - timestamp);
	}

	/* Only the read-out lies between, not the oscillator's 9 ms of error. */
	EXPECT_GE(age, USEC(105));
	EXPECT_LE(age, is_debug_kernel() ? USEC(1500) : USEC(495));
}

TEST_F(line, thresholds_change_during_capture)
{
	struct scan s;

	set(l.dir, "resolution", "2");
	line_start(&l, 1024);
	s = line_fresh(&l);
	EXPECT_EQ(0x80, PIXEL(s, 100));
	EXPECT_EQ(0x00, PIXEL(s, 30));

	set(l.dir, "threshold_high", "14");
	sleep_ms(3);
	EXPECT_EQ(0x40, PIXEL(line_fresh(&l), 100));

	set(l.dir, "threshold_low", "15");
	sleep_ms(3);
	EXPECT_EQ(0x00, PIXEL(line_fresh(&l), 100));

	set(l.dir, "resolution", "4");
	sleep_ms(3);
	EXPECT_NEAR(0xc0, PIXEL(line_fresh(&l), 100), 0x10);
	EXPECT_EQ(0, line_lost(&l));
}

/* This light gives 231: below the level of code 15, and above its coarse level. */
TEST_F(line, coarse_thresholds_allow_the_full_clock)
{
	set(MODEL, "light_nw_cm2", "59000");
	set(MODEL, "prnu_permille", "0");
	set(l.dir, "threshold_high", "15");

	set(l.dir, "resolution", "2");
	line_capture(&l, 1);
	EXPECT_EQ(6000000, get_int(MODEL, "last_readout_hz"));

	set(l.dir, "resolution", "1");
	EXPECT_EQ(0x00, PIXEL(*line_capture(&l, 1), 100));
	EXPECT_EQ(3000000, get_int(MODEL, "last_readout_hz"));

	set(l.dir, "threshold_accuracy", "coarse");
	EXPECT_EQ(0x80, PIXEL(*line_capture(&l, 1), 100));
	EXPECT_EQ(12000000, get_int(MODEL, "last_readout_hz"));

	set(l.dir, "resolution", "2");
	line_capture(&l, 1);
	EXPECT_EQ(12000000, get_int(MODEL, "last_readout_hz"));
	EXPECT_EQ(0, line_lost(&l));
}

TEST_F(line, temperature_scale)
{
	static const int kelvin[] = { 233, 298, 358, 398 };

	for (size_t i = 0; i < ARRAY_SIZE(kelvin); i++) {
		double raw;

		set_int(MODEL, "temperature_k", kelvin[i]);
		raw = get_int(l.dir, "in_temp_raw") + atof(get(l.dir, "in_temp_offset"));
		EXPECT_NEAR((kelvin[i] - 273) * 1000, raw * atof(get(l.dir, "in_temp_scale")), 300);
	}
}

TEST_F(line, a_sampling_frequency_paces_it)
{
	struct scan *s;

	set(l.dir, "sampling_frequency", "333.333");
	s = line_capture(&l, 30);
	EXPECT_NEAR(MSEC(3), period(s, 30), USEC(20));
	EXPECT_EQ(0, missing(s, 30));

	/* An exposure takes over two periods, and those that it misses are lost. */
	set(l.dir, INTEGRATION, "0.007");
	s = line_capture(&l, 10);
	EXPECT_NEAR(s[9].timestamp - s[0].timestamp, MSEC(3) * (s[9].count - s[0].count), MSEC(3));
	EXPECT_GE(missing(s, 10), 9);
	EXPECT_GE(get_int(l.debug, "lost/rate"), missing(s, 10));
}

/* The exposure that is under way when the time changes keeps the old one. */
TEST_F(line, a_scan_has_the_integration_that_its_levels_show)
{
	struct scan *s;

	line_start(&l, 1024);
	for (int i = 0; i < 20; i++) {
		set(l.dir, INTEGRATION, i % 2 ? "0.0005" : "0.00025");
		sleep_ms(2);
	}
	s = line_read(&l, 60);

	for (int i = 0; i < 60; i++)
		EXPECT_NEAR(s[i].steps == 5000 ? 197 : 101, PIXEL(s[i], 100), 8);
	EXPECT_NE(0, count_wrong(s, s, 60));
}

TEST_F(line, a_trigger_paces_it)
{
	const char *trigger = find_named("/sys/bus/iio/devices/trigger*", "simboard-timer");
	struct scan *s;

	set(trigger, "sampling_frequency", "200");
	set(l.dir, "trigger/current_trigger", "simboard-timer");
	s = line_capture(&l, 21);
	check_wire(_metadata, &s[20], 197);
	EXPECT_EQ(20, s[20].count);
	EXPECT_NEAR(MSEC(5), period(s, 21), USEC(10));

	set(l.dir, "trigger/current_trigger", "\n");
	EXPECT_LT(period(line_capture(&l, 21), 21), MSEC(1));
}

TEST_F(line, no_trigger_can_be_chosen_during_capture)
{
	line_start(&l, 16);
	EXPECT_EQ(EBUSY, try_set(l.dir, "trigger/current_trigger", "simboard-timer"));
	EXPECT_STREQ("", get(l.dir, "trigger/current_trigger"));
	EXPECT_EQ(0, try_set(l.dir, "trigger/current_trigger", "\n"));
	line_stop(&l);

	set(l.dir, "trigger/current_trigger", "simboard-timer");
	line_start(&l, 16);
	EXPECT_EQ(EBUSY, try_set(l.dir, "trigger/current_trigger", "\n"));
	EXPECT_STREQ("simboard-timer", get(l.dir, "trigger/current_trigger"));
}

TEST_F(line, any_length_of_buffer_starts)
{
	line_start(&l, 16384);
	EXPECT_EQ(16384, get_int(l.dir, "buffer/length"));
	line_stop(&l);

	set(l.dir, "buffer/length", "4000000000");
	set(l.dir, "buffer/watermark", "1000000000");
	line_start(&l, 4000000000U);
	EXPECT_GE(get_int(l.dir, "buffer/length"), 16384);
	EXPECT_LE(get_int(l.dir, "buffer/watermark"), get_int(l.dir, "buffer/length") / 4);
}

TEST_F(line, a_polling_controller_does_not_starve_the_reader)
{
	set(SIM "/spi", "poll_us", "1000");
	set(l.dir, INTEGRATION, "0.00001");
	line_start(&l, 128);
	EXPECT_EQ(0, missing(line_read(&l, 600), 600));
}

/* The frames of these resolutions have three, none and two bytes after their last 32 bits. */
TEST_F(line, longer_words_give_the_same_frames)
{
	static const char * const resolutions[] = { "8", "2", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(resolutions); i++) {
		struct scan *good;

		set(SIM "/spi", "longest_word", "8");
		set(l.dir, "resolution", resolutions[i]);
		good = line_capture(&l, 1);

		for (int bits = 16; bits <= 32; bits *= 2) {
			struct scan *scans;

			set_int(SIM "/spi", "longest_word", bits);
			scans = line_capture(&l, 20);
			EXPECT_EQ(0, count_wrong(good, scans, 20));
			EXPECT_EQ(0, missing(scans, 20));
		}
	}
}

/* In bytes, the gaps alone would take 175 us a frame. */
TEST_F(line, a_beaglebones_gaps_come_only_after_long_words)
{
	s64 in_bytes;

	set(l.dir, INTEGRATION, "0.00001");
	set(SIM "/spi", "mcspi", "1");
	in_bytes = period(line_capture(&l, 100), 100);

	set(SIM "/spi", "longest_word", "32");
	EXPECT_GT(in_bytes - period(line_capture(&l, 100), 100), 60 * NSEC_PER_USEC);
}

TEST_F(line, timed_wait_beside_another_sensor)
{
	struct line timed;
	struct scan *s;

	bind_timed(&timed, "mlx75306");
	EXPECT_STREQ("[0.000010000 0.000000100 0.025000000]",
		     get(timed.dir, INTEGRATION "_available"));
	EXPECT_EQ(EINVAL, try_set(timed.dir, INTEGRATION, "0.026"));

	line_start(&l, 4096);
	for (int i = 0; i < 4; i++) {
		set(TIMED_MODEL, "oscillator_khz", i & 1 ? "8500" : "11500");
		set(timed.dir, INTEGRATION, i & 2 ? "0.025" : "0.00001");
		EXPECT_EQ(7, line_capture(&timed, 8)[7].count);
	}
	s = line_read(&l, 300);

	EXPECT_EQ(0, count_wrong(s, s, 300));
	EXPECT_EQ(0, missing(s, 300));
	EXPECT_EQ(0, get_int(TIMED_MODEL, "leaked"));

	set(TIMED_MODEL, "oscillator_khz", "10000");
	bind_timed(NULL, "spidev");
}

static void change_at_random(struct line *line, const char *model, int longest_us)
{
	int us = clamp((rand() % (2 * longest_us)) >> rand() % 14, 10, longest_us);

	set_int(model, "oscillator_khz", 8500 + rand() % 3 * 1500);
	line_start(line, 4096);
	for (int i = 0; i < 2; i++) {
		line_fresh(line);
		set(line->dir, INTEGRATION, format("%.6f", (i ? us : 10 + rand() % 30) / 1e6));
		set_int(line->dir, "resolution", 1 << rand() % 4);
		set_int(line->dir, "threshold_high", rand() % 16);
		set_int(line->dir, "threshold_low", rand() % 16);
		set(line->dir, "readout_direction", rand() % 2 ? "forward" : "reverse");
		line_fresh(line);
	}
	line_fresh(line);
	line_stop(line);
}

TEST_F(line, no_setting_costs_a_frame)
{
	struct line timed;

	bind_timed(&timed, "mlx75306");
	for (int i = 0; i < 10; i++) {
		change_at_random(&l, MODEL, 94400);
		change_at_random(&timed, TIMED_MODEL, 25000);
	}
	EXPECT_EQ(0, line_lost(&l));
	EXPECT_EQ(0, line_lost(&timed));
	EXPECT_EQ(0, get_int(l.debug, "missed_interrupts"));
	EXPECT_EQ(0, get_int(MODEL, "leaked") + get_int(TIMED_MODEL, "leaked"));

	set(TIMED_MODEL, "oscillator_khz", "10000");
	bind_timed(NULL, "spidev");
}

TEST_F(line, power_follows_use)
{
	sleep_ms(2500);
	EXPECT_STREQ("Y", get(MODEL, "asleep"));
	line_start(&l, 16);
	EXPECT_STREQ("N", get(MODEL, "asleep"));

	unbind("spi", l.spi);
	EXPECT_STREQ("Y", get(MODEL, "asleep"));
	EXPECT_STREQ("Y", get(MODEL, "powered"));
}

TEST_F(line, suspend_during_capture)
{
	set(l.dir, "resolution", "2");
	set(l.dir, "threshold_high", "14");

	for (int triggered = 0; triggered < 2; triggered++) {
		s64 resets = get_int(l.debug, "resets");
		struct scan good, after;

		set(l.dir, "trigger/current_trigger", triggered ? "simboard-timer" : "\n");
		line_start(&l, 4096);
		good = line_fresh(&l);

		suspend_and_resume();
		after = line_fresh(&l);
		EXPECT_EQ(0, count_wrong(&good, &after, 1));
		EXPECT_EQ(resets + 1, get_int(l.debug, "resets"));
		line_stop(&l);
	}

	EXPECT_EQ(0, line_lost(&l));
}

TEST_F(line, suspend_while_asleep)
{
	sleep_ms(2500);
	suspend_and_resume();
	EXPECT_STREQ("Y", get(MODEL, "asleep"));
	check_wire(_metadata, line_capture(&l, 1), 197);
}

TEST_HARNESS_MAIN
