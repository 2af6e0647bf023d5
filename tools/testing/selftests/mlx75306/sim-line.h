/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The fixture for tests that set up the line sensor's model.
 */
#ifndef SELFTESTS_SIM_LINE_H
#define SELFTESTS_SIM_LINE_H

#include "line.h"

#define MODEL	SIM "/line0"
#define FAULTS	MODEL "/faults"

static struct line l;

static const char * const scene_settings[] = {
	"light_nw_cm2", "wire_width_um", "wire_centre_um", "wire_swing_um", "prnu_permille",
	"noise_millilsb", "temperature_k", "oscillator_khz",
};

static const char *scene_defaults[ARRAY_SIZE(scene_settings)];

/* A still, noiseless wire over pixels 22 to 41: every frame is the same. */
static inline void sim_line_set_up(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(scene_settings); i++)
		scene_defaults[i] = get(MODEL, scene_settings[i]);

	set(MODEL, "wire_width_um", "1000");
	set(MODEL, "wire_centre_um", "1500");
	set(MODEL, "wire_swing_um", "0");
	set(MODEL, "noise_millilsb", "0");
	line_rebind(&l, "spi0.0");
	watch_log();
}

static inline void sim_line_tear_down(void)
{
	set_all(FAULTS "/*", "0");
	set(SIM "/spi", "poll_us", "30");
	set(SIM "/spi", "longest_word", "8");
	set(SIM "/spi", "mcspi", "0");
	for (size_t i = 0; i < ARRAY_SIZE(scene_settings); i++)
		set(MODEL, scene_settings[i], scene_defaults[i]);
	unbind("spi", "spi0.0");
}

/* For the next program; not after each test, since probing is most of their time */
static void __attribute__((destructor)) sim_line_leave_bound(void)
{
	try_bind("spi", "mlx75306", "spi0.0");
}

FIXTURE(line) {
};

FIXTURE_SETUP(line)
{
	sim_line_set_up();
}

FIXTURE_TEARDOWN(line)
{
	sim_line_tear_down();
	EXPECT_EQ(0, take_violations());
}

/* How many of @scans differ from @good */
static inline int count_wrong(const struct scan *good, const struct scan *scans, int count)
{
	int wrong = 0;

	for (int i = 0; i < count; i++)
		wrong += !!memcmp(good->intensity, scans[i].intensity, sizeof(good->intensity));

	return wrong;
}

#endif
