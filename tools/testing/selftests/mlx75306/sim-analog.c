// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip whose test levels are marginal costs frames only where it must.
 */

#include "sim-line.h"

#define ALWAYS	"1000000"
#define FRAMES	10

/* All frames arrive, and each is counted as @cause and nothing else. */
static void expect_tolerated(struct __test_metadata *_metadata, const char *cause)
{
	s64 before = get_int(l.dir, "analog_faults"), after;
	struct scan *s = line_capture(&l, FRAMES);

	after = get_int(l.dir, "analog_faults");
	EXPECT_EQ(0, missing(s, FRAMES));
	EXPECT_EQ(0, line_lost(&l));
	EXPECT_GE(after, before + FRAMES);
	EXPECT_EQ(after, get_int(l.debug, format("tolerated/%s", cause)));
	EXPECT_TRUE(logged("counted in analog_faults"));
}

TEST_F(line, adc_bytes_can_be_only_counted)
{
	struct scan *good = line_capture(&l, 1);

	set(FAULTS, "adc", ALWAYS);
	set(l.dir, "analog_checks", "count");
	expect_tolerated(_metadata, "adc");
	EXPECT_EQ(0, count_wrong(good, line_capture(&l, FRAMES), FRAMES));
	EXPECT_EQ(136, get_int(l.dir, "in_temp_raw"));

	set(l.dir, "analog_checks", "drop");
	EXPECT_EQ(EIO, try_set(l.dir, "buffer/enable", "1"));
	EXPECT_TRUE(logged("see analog_checks"));
}

TEST_F(line, zebra_pixel_can_be_only_counted)
{
	set(FAULTS, "zebra", ALWAYS);
	set(l.dir, "analog_checks", "count");
	expect_tolerated(_metadata, "zebra");
}

TEST_F(line, counting_excuses_no_other_fault)
{
	set(l.dir, "analog_checks", "count");
	set(FAULTS, "adc", ALWAYS);
	set(FAULTS, "average", ALWAYS);
	EXPECT_EQ(NULL, try_get(l.dir, "in_intensity9_raw"));
	EXPECT_EQ(5, get_int(l.debug, "lost/average"));
}

TEST_F(line, adc_bytes_do_not_stop_a_capture_that_has_none)
{
	set(FAULTS, "adc", ALWAYS);
	set(l.dir, "resolution", "4");
	EXPECT_EQ(0, missing(line_capture(&l, FRAMES), FRAMES));
}

TEST_F(line, zebra_pixel_has_no_limits_at_other_integration_times)
{
	set(FAULTS, "zebra", ALWAYS);
	set(l.dir, INTEGRATION, "0.0004");
	expect_tolerated(_metadata, "zebra");

	set(l.dir, INTEGRATION, "0.006");
	expect_tolerated(_metadata, "zebra");
}

TEST_F(line, only_a_high_pattern_is_certain_in_light)
{
	set(FAULTS, "zebra", ALWAYS);
	set(l.dir, "test_pattern", "zebra2");
	expect_tolerated(_metadata, "zebra");

	set(l.dir, "test_pattern", "zebra1");
	EXPECT_EQ(NULL, try_get(l.dir, "in_intensity9_raw"));
	EXPECT_EQ(5, get_int(l.debug, "lost/zebra"));
}

TEST_HARNESS_MAIN
