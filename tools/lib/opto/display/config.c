// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <opto/max6951.h>

#include "config.h"

#define AT(field)	offsetof(struct display_config, field)

const char * const display_blink_names[] = { MAX6951_BLINK_RATE_NAMES, NULL };

const struct setting display_connection_settings[] = {
	{ "display", 'd', "NAME", "an LED's name; repeat it for more chips, left to right",
	  VALUE_LIST, .offset = AT(names) },
	{ "all", 'a', NULL, "every display, in the order of their chip selects",
	  VALUE_FLAG, .offset = AT(all) },
	{ "spidev", 0, "PATH", "use no module, but this spidev device; may be repeated",
	  VALUE_LIST, .offset = AT(spidevs) },
	{ "digits", 0, "N", "with --spidev: digits a chip (default 8)",
	  VALUE_INTEGER, .offset = AT(digits), .min = 1, .max = MAX6951_DIGITS },
	{ "scan", 0, "N", "with --spidev: digits to scan, if more",
	  VALUE_INTEGER, .offset = AT(scan), .min = 1, .max = MAX6951_DIGITS },
	{ "reverse", 0, NULL, "with --spidev: digit 0 is on the right",
	  VALUE_FLAG, .offset = AT(reverse) },
	{ "speed", 0, "FREQ", "with --spidev: the SPI clock (default 4MHz)",
	  VALUE_HERTZ, .offset = AT(spi_hz), .min = 1000, .max = MAX6951_MAX_SPEED_HZ },
	{ }
};
