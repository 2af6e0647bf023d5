// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include "input.h"

static struct depth_config config;
static struct pipeline pipeline;
static struct iiodev *camera;

const struct opt connection_options[] = {
	{ .settings = depth_connection_settings, .config = &config },
	{ }
};

const struct opt camera_options[] = {
	{ .settings = depth_camera_settings, .config = &config },
	{ .group = connection_options },
	{ }
};

const struct opt source_options[] = {
	{ .settings = depth_lens_settings, .config = &config },
	{ .settings = depth_array_settings, .config = &config },
	{ }
};

const struct opt pipeline_options[] = {
	{ .settings = depth_pipeline_settings, .config = &config },
	{ .group = source_options },
	{ }
};

struct depth_config *depth_config(void)
{
	return &config;
}

static int close_camera(void)
{
	return iiodev_close(camera);
}

struct iiodev *open_camera(void)
{
	close_at_exit(close_camera);
	or_die(depth_camera_open(tool_context(), &config, &camera));

	return camera;
}

void camera_not_used(const char *name)
{
	if (any_setting_given(depth_camera_settings, NULL) ||
	    any_setting_given(depth_connection_settings, NULL))
		die_usage("%s is used as it was captured, so it takes none of the camera's options",
			  name);
}

static int close_pipeline(void)
{
	return pipeline_close(&pipeline);
}

struct pipeline *open_pipeline(const char *name)
{
	if (name)
		camera_not_used(name);

	close_at_exit(close_pipeline);
	or_die(pipeline_open(tool_context(), &pipeline, &config, name));
	or_die(source_start(&pipeline.source));

	return &pipeline;
}

int pipeline_status(struct pipeline *p)
{
	or_die(pipeline_finish(p));

	return source_lost(&p->source) ? EXIT_FAILURE : EXIT_SUCCESS;
}
