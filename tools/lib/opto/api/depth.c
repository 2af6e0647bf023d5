// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The depth camera's part of the public interface.
 */

#include <lib/opto/depth/camera.h>
#include <lib/opto/depth/pipeline.h>
#include <opto/mlx75024.h>

#include "kinds.h"

struct depth_handle {
	struct opto handle;
	struct depth_config config;
	struct pipeline pipeline;
	struct opto_depth depth;
};

static struct depth_handle *to_depth(struct opto *handle)
{
	return container_of(handle, struct depth_handle, handle);
}

static struct iiodev *camera_of(struct opto *handle)
{
	return to_depth(handle)->pipeline.source.dev;
}

static int depth_open(struct opto *handle)
{
	struct depth_handle *d = to_depth(handle);

	return pipeline_open(&handle->ctx, &d->pipeline, &d->config, handle->config.file);
}

static int depth_set_up(struct opto *handle)
{
	return depth_camera_set_up(&handle->ctx, camera_of(handle), &to_depth(handle)->config);
}

static int depth_reload(struct opto *handle)
{
	return pipeline_reload(&to_depth(handle)->pipeline);
}

static int depth_read_back(struct opto *handle)
{
	struct options *options = &handle->options;
	struct depth_camera_state now;
	int ret;

	if (!camera_of(handle))
		return 0;

	ret = depth_camera_read(camera_of(handle), &now);
	if (ret)
		return ret;

	options_took(options, "integration", now.seconds, now.seconds[1] ? 2 : 1);
	options_took(options, "modulation", now.hz, now.hz[1] ? 2 : 1);
	options_took(options, "rate", &now.rate, 1);
	options_took(options, "window", now.window, ARRAY_SIZE(now.window));

	snprintf(handle->name, sizeof(handle->name), "%s", iiodev_name(camera_of(handle)));
	if (!to_depth(handle)->config.external)
		handle->period = 1 / now.rate;

	return 0;
}

static int depth_start(struct opto *handle, bool single)
{
	return source_start(&to_depth(handle)->pipeline.source);
}

static int depth_halt(struct opto *handle)
{
	return iiodev_stop(camera_of(handle));
}

static struct opto_stamp stamp_of(const struct source *s)
{
	const struct exposure *e = &s->exposure;

	return (struct opto_stamp) {
		.sequence = e->sequence,
		.lost = source_lost(s),
		.timestamp_ns = s->frame.time_ns,
		.integration_s = source_has_settings(s) ? e->seconds : 0,
		.temperature_c = frame_celsius(lround(e->kelvin * 1e3)),
	};
}

static int depth_next(struct opto *handle)
{
	struct depth_handle *d = to_depth(handle);
	const struct depth_picture *picture = &d->pipeline.picture;
	int ret;

	ret = pipeline_next(&d->pipeline);
	if (ret <= 0)
		return ret;

	/* A live camera has no last picture to wait for. */
	unwrap_check_agreement(&d->pipeline.unwrapper, &d->pipeline.source);

	handle->stamp = stamp_of(&d->pipeline.source);
	d->depth = (struct opto_depth) {
		.stamp = &handle->stamp,
		.mm = picture->mm,
		.amplitude = picture->amplitude,
		.width = picture->w.width,
		.height = picture->w.height,
	};

	return 1;
}

static int depth_finish(struct opto *handle)
{
	return pipeline_finish(&to_depth(handle)->pipeline);
}

static int depth_release(struct opto *handle)
{
	return source_close(&to_depth(handle)->pipeline.source);
}

static void depth_close(struct opto *handle)
{
	pipeline_close(&to_depth(handle)->pipeline);
}

static const struct setting_group depth_groups[] = {
	{ .table = depth_connection_settings, .for_device = true, .is_fixed = true },
	{ .table = depth_camera_settings, .for_device = true },
	{ .table = depth_array_settings, .is_fixed = true },
	{ .table = depth_lens_settings },
	{ .table = depth_pipeline_settings },
	{ }
};

const struct kind depth_kind = {
	.name = "a depth camera",
	.info = {
		.chip = "mlx75024",
		.pitch_um = MLX75024_PITCH_UM,
		.width = MLX75024_WIDTH,
		.height = MLX75024_HEIGHT,
	},
	.size = sizeof(struct depth_handle),
	.config_at = offsetof(struct depth_handle, config),
	.config_size = sizeof(struct depth_config),
	.defaults = &depth_defaults,
	.groups = depth_groups,
	.open = depth_open,
	.set_up = depth_set_up,
	.reload = depth_reload,
	.read_back = depth_read_back,
	.start = depth_start,
	.halt = depth_halt,
	.next = depth_next,
	.finish = depth_finish,
	.release = depth_release,
	.close = depth_close,
};

const struct opto_depth *opto_depth(struct opto *handle)
{
	if (handle_require_result(handle, &depth_kind, RESULT_SINGLE))
		return NULL;

	return &to_depth(handle)->depth;
}

static int copy_points(struct opto *handle, float *xyz, size_t size)
{
	struct pipeline *p = &to_depth(handle)->pipeline;
	size_t needed;
	int ret;

	ret = handle_require_result(handle, &depth_kind, RESULT_SINGLE);
	if (ret)
		return ret;

	needed = p->picture.pixels * 3 * sizeof(*xyz);
	if (size < needed)
		return ctx_error(&handle->ctx, -ENOBUFS, "the points take %zu bytes, not %zu",
				 needed, size);

	ret = picture_find_rays(&p->picture, &p->source, "a point cloud");
	if (ret)
		return ret;

	for (size_t i = 0; i < p->picture.pixels; i++, xyz += 3)
		if (!picture_point(&p->picture, i, xyz))
			for (int axis = 0; axis < 3; axis++)
				xyz[axis] = NAN;

	return 0;
}

int opto_copy_points(struct opto *handle, float *xyz, size_t size)
{
	return public_call(handle, copy_points(handle, xyz, size));
}
