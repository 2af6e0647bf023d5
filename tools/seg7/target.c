// SPDX-License-Identifier: GPL-2.0-only

#include "target.h"

static struct display_config config;

const struct opt display_options[] = {
	{ .settings = display_connection_settings, .config = &config },
	{ }
};

struct display *open_display(void)
{
	static struct display display;

	or_die(display_open(tool_context(), &display, &config));

	return &display;
}

struct display *open_digits(void)
{
	struct display *display = open_display();

	or_die(display_require_free(display));

	return display;
}
