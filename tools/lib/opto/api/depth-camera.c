// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "depth-camera.h"

int depth_open_device(struct opto *handle)
{
	struct depth_camera *c = to_depth_camera(handle);
	int ret;

	if (handle->config.file)
		return 0;

	ret = depth_camera_open(&handle->ctx, &c->config, &c->steering, &c->dev);

	return ret ?: depth_camera_read(c->dev, &c->state);
}

int depth_set_up(struct opto *handle)
{
	struct depth_camera *c = to_depth_camera(handle);
	int ret = depth_camera_set_up(&handle->ctx, c->dev, &c->config, &c->steering);

	return ret ?: depth_camera_read(c->dev, &c->state);
}

int depth_read_back(struct opto *handle)
{
	const struct depth_camera *c = to_depth_camera(handle);
	const struct depth_camera_state *now = &c->state;
	struct options *options = &handle->options;

	if (!c->dev)
		return 0;

	options_took(options, "integration", now->seconds, now->seconds[1] ? 2 : 1);
	options_took(options, "modulation", now->hz, now->hz[1] ? 2 : 1);
	options_took(options, "rate", &now->rate, 1);
	options_took(options, "window", now->window, ARRAY_SIZE(now->window));

	snprintf(handle->name, sizeof(handle->name), "%s", iiodev_name(c->dev));
	if (!c->config.external)
		handle->period = 1 / now->rate;

	return 0;
}

int depth_halt(struct opto *handle)
{
	return iiodev_stop(to_depth_camera(handle)->dev);
}

int depth_release(struct opto *handle)
{
	struct depth_camera *c = to_depth_camera(handle);
	struct iiodev *dev = c->dev;

	c->dev = NULL;

	return iiodev_close(dev);
}

struct opto_stamp depth_stamp(const struct exposure *e, const struct frame *frame)
{
	return (struct opto_stamp) {
		.sequence = e->sequence,
		.timestamp_ns = frame->time_ns,
		.integration_s = e->seconds,
		.temperature_c = frame_celsius(lround(e->kelvin * 1e3)),
	};
}
