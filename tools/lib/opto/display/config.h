/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What a user can say of which chips make the display.
 */
#ifndef LIBOPTO_DISPLAY_CONFIG_H
#define LIBOPTO_DISPLAY_CONFIG_H

#include <lib/opto/base/settings.h>

/* One that is all zeros has the defaults. */
struct display_config {
	struct string_list names, spidevs;
	int digits, scan;
	bool all, reverse;
	double spi_hz;
};

extern const struct setting display_connection_settings[];

/* The list ends with NULL. */
extern const char * const display_blink_names[];

#endif
