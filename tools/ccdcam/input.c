// SPDX-License-Identifier: GPL-2.0-only

#include "input.h"

static struct ccd_config config;
static struct ccd_source source;

const struct opt connection_options[] = {
	{ .settings = ccd_connection_settings, .config = &config },
	{ }
};

const struct opt camera_options[] = {
	{ .settings = ccd_camera_settings, .config = &config },
	{ }
};

const struct opt correction_options[] = {
	{ .settings = ccd_correction_settings, .config = &config },
	{ }
};

struct ccd_config *ccd_config(void)
{
	return &config;
}

static int close_source(void)
{
	return ccd_source_close(&source);
}

struct iiodev *open_camera(void)
{
	close_at_exit(close_source);
	or_die(ccd_camera_open(tool_context(), &config, &source.dev));

	return source.dev;
}

struct ccd_source *open_source(const char *name, bool single)
{
	close_at_exit(close_source);
	or_die(ccd_source_open(tool_context(), &source, &config, name, single));
	or_die(ccd_source_start(&source));

	return &source;
}
