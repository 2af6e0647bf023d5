/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
#ifndef LIBOPTO_API_DISPLAY_H
#define LIBOPTO_API_DISPLAY_H

#include <lib/opto/display/display.h>

#include "handle.h"

struct display_options {
	struct display_config chips;
	/* A display keeps these from program to program, so each is unset but while it changes. */
	int brightness, blink, lamp_test;
	const char *blink_only;
	double scroll_step;
	bool share;
};

struct display_handle {
	struct opto handle;
	struct display_options config;
	struct display display;
	bool is_claimed, blinks_only_some;
	struct opto_digits digits;
	u8 segments[MAX_DIGITS];
};

static inline struct display_handle *to_display(struct opto *handle)
{
	return container_of(handle, struct display_handle, handle);
}

#endif
