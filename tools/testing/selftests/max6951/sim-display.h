/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The fixture for tests that judge what the displays' models show.
 */
#ifndef SELFTESTS_SIM_DISPLAY_H
#define SELFTESTS_SIM_DISPLAY_H

#include <kselftest_harness.h>

#include "../lib/board.h"

#define LEDS		"/sys/class/leds/"
#define LED		LEDS "max6951::display"
#define MODEL		SIM "/display0"
#define SMALL_LED	LEDS "max6950::display"
#define SMALL_MODEL	SIM "/display1"
#define PANEL		LEDS "panel"
#define PANEL_MODEL	SIM "/display3"

#define DARK		"00 00 00 00 00 00 00 00"
#define ALL_ON		"ff ff ff ff ff ff ff ff"
#define PI		"cf 06 66 00 00 00 00 00"

#define EXPECT_SHOWS(segments, model)	EXPECT_STREQ(segments, get(model, "display"))

/* The LED core hands a brightness to a worker, and newer kernels do not wait for it. */
static inline void set_brightness(const char *led, const char *value)
{
	set(led, "brightness", value);
	sleep_ms(5);
}

static inline void rebind_displays(void)
{
	static const char * const devices[] = { "spi0.1", "spi0.2", "spi0.6" };

	for (size_t i = 0; i < ARRAY_SIZE(devices); i++) {
		unbind("spi", devices[i]);
		errno = try_bind("spi", "max6951", devices[i]);
		if (errno)
			fail("cannot bind %s: %m", devices[i]);
	}
}

FIXTURE(display) {
};

FIXTURE_SETUP(display)
{
	rebind_displays();
	watch_log();
}

FIXTURE_TEARDOWN(display)
{
	set_all(SIM "/display*/faults/spi_error", "0");
	rebind_displays();
	EXPECT_EQ(0, take_violations());
}

#endif
