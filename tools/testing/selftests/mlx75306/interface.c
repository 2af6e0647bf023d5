// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MLX75306 driver's interface. Runs on any board; cover a real sensor.
 */

#include "line.h"

static struct line l;

FIXTURE(line) {
};

FIXTURE_SETUP(line)
{
	line_open(&l, NULL);
	line_rebind(&l, l.spi);
}

FIXTURE_TEARDOWN(line)
{
	line_rebind(&l, l.spi);
	EXPECT_EQ(0, take_violations());
}

TEST_F(line, defaults)
{
	EXPECT_STREQ("0.000500000", get(l.dir, INTEGRATION));
	EXPECT_STREQ("8", get(l.dir, "resolution"));
	EXPECT_STREQ("8 4 2 1", get(l.dir, "resolution_available"));
	EXPECT_STREQ("11", get(l.dir, "threshold_high"));
	EXPECT_STREQ("3", get(l.dir, "threshold_low"));
	EXPECT_STREQ("[0 1 15]", get(l.dir, "threshold_high_available"));
	EXPECT_STREQ("[0 1 15]", get(l.dir, "threshold_low_available"));
	EXPECT_STREQ("forward", get(l.dir, "readout_direction"));
	EXPECT_STREQ("forward reverse", get(l.dir, "readout_direction_available"));
	EXPECT_STREQ("none", get(l.dir, "test_pattern"));
	EXPECT_STREQ("none zebra0 zebra1 zebra2 zebra12", get(l.dir, "test_pattern_available"));
	EXPECT_STREQ("full", get(l.dir, "threshold_accuracy"));
	EXPECT_STREQ("full coarse", get(l.dir, "threshold_accuracy_available"));
	EXPECT_STREQ("drop", get(l.dir, "analog_checks"));
	EXPECT_STREQ("drop count", get(l.dir, "analog_checks_available"));
	EXPECT_STREQ("0.000000", get(l.dir, "sampling_frequency"));
	EXPECT_STREQ("", get(l.dir, "owner"));
}

TEST_F(line, bad_writes_change_nothing)
{
	static const char * const bad[][7] = {
		{ INTEGRATION, "0", "0.0000099", "0.094400001", "1.0005", "-0.0005", "500us" },
		{ "resolution", "0", "3", "16", "-8", "8x", "\n" },
		{ "threshold_high", "16", "-1", "256", "4294967296", "a", "\n" },
		{ "threshold_low", "16", "-1", "256", "1.5", "1 2", "\n" },
		{ "readout_direction", "0", "back", "forwards", "reverse x", " ", "\n" },
		{ "test_pattern", "zebra", "zebra3", "zebra21", "1", " ", "\n" },
		{ "threshold_accuracy", "fine", "0", "4", "coarser", " ", "\n" },
		{ "sampling_frequency", "-1", "-0.5", "0.0001", "10000.001", "1kHz", "x" },
		{ "analog_checks", "off", "0", "1", "counts", " ", "\n" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		const char *before = get(l.dir, bad[i][0]);

		for (size_t k = 1; k < ARRAY_SIZE(bad[i]); k++) {
			EXPECT_EQ(EINVAL, try_set(l.dir, bad[i][0], bad[i][k]))
				TH_LOG("%s took '%s'", bad[i][0], bad[i][k]);
			EXPECT_STREQ(before, get(l.dir, bad[i][0]));
		}
	}
}

TEST_F(line, integration_time_reads_back_as_achieved)
{
	static const char * const cases[][2] = {
		{ "0.00001", "0.000010000" }, { "0.00012346", "0.000123500" },
		{ "0.0059", "0.005900000" }, { "0.0059001", "0.005900300" },
		{ "0.02\n", "0.019999500" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		set(l.dir, INTEGRATION, cases[i][0]);
		EXPECT_STREQ(cases[i][1], get(l.dir, INTEGRATION));
	}
}

TEST_F(line, single_reads)
{
	double raw = get_int(l.dir, "in_temp_raw") + atof(get(l.dir, "in_temp_offset"));

	EXPECT_NEAR(35000, raw * atof(get(l.dir, "in_temp_scale")), 35000);
	EXPECT_NEAR(200, get_int(l.dir, "in_intensity1_raw"), 50);
	EXPECT_LE(get_int(l.dir, "in_intensity144_raw"), 50);

	set(l.dir, "test_pattern", "zebra1");
	for (int n = 1; n <= 144; n++)
		EXPECT_EQ(n % 2, get_int(l.dir, format("in_intensity%d_raw", n)) >= 140);
}

TEST_F(line, single_read_is_refused_during_capture)
{
	line_start(&l, 16);
	EXPECT_EQ(NULL, try_get(l.dir, "in_intensity2_raw"));
	EXPECT_EQ(EBUSY, errno);
}

TEST_F(line, scan_layout)
{
	s64 before = now_ns(), temp = get_int(l.dir, "in_temp_raw");
	struct scan *s = line_capture(&l, 100);

	ASSERT_EQ(160, sizeof(*s));
	EXPECT_EQ(0, s[0].count);
	EXPECT_GT(s[0].timestamp, before);
	EXPECT_LT(s[99].timestamp, now_ns());

	for (int i = 1; i < 100; i++) {
		EXPECT_NEAR(200, PIXEL(s[i], 1), 50);
		EXPECT_LE(PIXEL(s[i], 144), 50);
		EXPECT_NEAR(temp, s[i].temp, 3);
		EXPECT_GT(s[i].count, s[i - 1].count);
		EXPECT_GT(s[i].timestamp - s[i - 1].timestamp, USEC(500 / 1.15));
	}
}

TEST_F(line, patterns_at_each_resolution_and_direction)
{
	static const char * const patterns[] = { "zebra0", "zebra1", "zebra2", "zebra12" };
	static const u8 high[] = { [1] = 0x80, [2] = 0x80, [4] = 0x80, [8] = 140 };

	set(l.dir, "threshold_high", "6");
	set(l.dir, "threshold_low", "4");

	for (int i = 0; i < 32; i++) {
		int pattern = i % 4, bits = 1 << i / 4 % 4;
		struct scan s;

		set(l.dir, "test_pattern", patterns[pattern]);
		set_int(l.dir, "resolution", bits);
		set(l.dir, "readout_direction", i / 16 ? "reverse" : "forward");
		s = *line_capture(&l, 1);

		for (int n = 1; n <= 144; n++) {
			ASSERT_EQ(0, PIXEL(s, n) & (0xff >> bits));
			ASSERT_TRUE(pattern & (n % 2 ? 1 : 2) ? PIXEL(s, n) >= high[bits] :
				    PIXEL(s, n) <= 40)
				TH_LOG("case %d: pixel %d is %u", i, n, PIXEL(s, n));
		}
	}
}

TEST_F(line, temperature_holds_when_frames_have_none)
{
	s64 temp = get_int(l.dir, "in_temp_raw");

	set(l.dir, "resolution", "1");
	EXPECT_NEAR(temp, line_capture(&l, 3)[2].temp, 3);
	EXPECT_NEAR(temp, get_int(l.dir, "in_temp_raw"), 3);

	set(l.dir, "resolution", "8");
	set(l.dir, "test_pattern", "zebra0");
	EXPECT_NEAR(temp, line_capture(&l, 3)[2].temp, 3);
}

TEST_F(line, random_channel_subsets)
{
	set(l.dir, "test_pattern", "zebra1");
	set_all(format("%s/scan_elements/in_count[12]_en", l.dir), "0");
	srand(75306);

	for (int round = 0; round < 40; round++) {
		int pixels[144], n = 0, temp = round & 1, count = round & 2, size;
		u8 data[2 * 160];
		u32 second;

		for (int p = 1; p <= 144; p++) {
			bool on = rand() % (2 + 2 * round) == 0 || (p == 144 && !n);

			set_int(l.dir, format("scan_elements/in_intensity%d_en", p), on);
			if (on)
				pixels[n++] = p;
		}
		set_int(l.dir, "scan_elements/in_temp_en", temp);
		set_int(l.dir, "scan_elements/in_count0_en", !!count);
		set(l.dir, "scan_elements/in_timestamp_en", "0");
		set(l.dir, "readout_direction", round & 4 ? "reverse" : "forward");
		size = count ? (n + temp + 3) / 4 * 4 + 4 : n + temp;

		line_start(&l, 1024);
		line_read_bytes(&l, data, 2 * size);
		line_stop(&l);

		for (int i = 0; i < n; i++)
			ASSERT_EQ(pixels[i] % 2, data[size + i] >= 140);
		if (temp)
			EXPECT_NEAR(get_int(l.dir, "in_temp_raw"), data[size + n], 3);
		memcpy(&second, data + 2 * size - min(4, size), min(4, size));
		if (count)
			ASSERT_EQ(1, second);
	}
}

TEST_F(line, integration_time_changes_during_capture)
{
	line_start(&l, 1024);
	set(l.dir, INTEGRATION, "0.02");
	line_fresh(&l);
	EXPECT_NEAR(MSEC(20), period(line_read(&l, 8), 8), MSEC(5));

	set(l.dir, INTEGRATION, "0.002");
	line_fresh(&l);
	EXPECT_NEAR(USEC(2500), period(line_read(&l, 8), 8), USEC(1500));
}

TEST_F(line, each_scan_tells_how_it_was_exposed)
{
	struct scan scan = *line_capture(&l, 1);

	EXPECT_EQ(8, scan.mode);
	EXPECT_EQ(5000, scan.steps);

	set(l.dir, "resolution", "2");
	set(l.dir, "test_pattern", "zebra1");
	set(l.dir, INTEGRATION, "0.02");
	scan = *line_capture(&l, 1);
	EXPECT_EQ(0x80 | 2 << 4 | 2, scan.mode);
	EXPECT_EQ(199995, 16 * scan.steps + 11);
}

TEST_F(line, full_buffer_leaves_a_gap)
{
	struct scan *s;

	line_start(&l, 16);
	sleep_ms(200);
	s = line_read(&l, 32);

	EXPECT_EQ(0, s[0].count);
	EXPECT_GT(missing(s, 32), 20);
	EXPECT_GE(get_int(l.debug, "lost/overrun"), missing(s, 32));
}

TEST_F(line, timestamps_follow_the_chosen_clock)
{
	struct timespec now;
	struct scan *s;

	set(l.dir, "current_timestamp_clock", "monotonic");
	s = line_capture(&l, 1);
	clock_gettime(CLOCK_MONOTONIC, &now);
	EXPECT_NEAR(now.tv_sec, s->timestamp / NSEC_PER_SEC, 2);
}

TEST_F(line, sleeps_when_idle)
{
	const char *power = format("/sys/bus/spi/devices/%s/power", l.spi);

	line_start(&l, 16);
	sleep_ms(1500);
	EXPECT_STREQ("active", get(power, "runtime_status"));

	line_stop(&l);
	sleep_ms(2500);
	EXPECT_STREQ("suspended", get(power, "runtime_status"));
	EXPECT_NEAR(200, get_int(l.dir, "in_intensity1_raw"), 50);
	EXPECT_EQ(1, get_int(l.debug, "resets"));
}

TEST_F(line, unbind_during_capture)
{
	static const char * const times[] = { "0.00001", "0.0005", "0.02" };
	struct scan scan;

	for (size_t i = 0; i < ARRAY_SIZE(times); i++) {
		set(l.dir, INTEGRATION, times[i]);
		line_start(&l, 64);
		line_read(&l, 2);

		unbind("spi", l.spi);
		EXPECT_EQ(-1, read(l.fd, &scan, sizeof(scan)));
		EXPECT_EQ(ENODEV, errno);
		close(l.fd);
		line_rebind(&l, l.spi);
	}

	EXPECT_EQ(0, line_capture(&l, 1)->count);
}

TEST_HARNESS_MAIN
