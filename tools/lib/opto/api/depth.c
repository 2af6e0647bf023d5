// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The depth camera's part of the public interface.
 */

#include <lib/opto/depth/pipeline.h>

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

static int depth_start(struct opto *handle)
{
	struct depth_handle *d = to_depth(handle);

	return pipeline_open(&handle->ctx, &d->pipeline, &d->config, handle->file);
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

static int depth_stop(struct opto *handle)
{
	return pipeline_close(&to_depth(handle)->pipeline);
}

static const struct setting_group depth_groups[] = {
	{ .table = depth_connection_settings, .for_device = true },
	{ .table = depth_camera_settings, .for_device = true },
	{ .table = depth_array_settings },
	{ .table = depth_lens_settings },
	{ .table = depth_pipeline_settings },
	{ }
};

const struct kind depth_kind = {
	.name = "a depth camera",
	.size = sizeof(struct depth_handle),
	.config_at = offsetof(struct depth_handle, config),
	.config_size = sizeof(struct depth_config),
	.defaults = &depth_defaults,
	.groups = depth_groups,
	.start = depth_start,
	.next = depth_next,
	.finish = depth_finish,
	.stop = depth_stop,
};

const struct opto_depth *opto_depth(struct opto *handle)
{
	if (handle_require_result(handle, &depth_kind))
		return NULL;

	return &to_depth(handle)->depth;
}

static int copy_points(struct opto *handle, float *xyz, size_t size)
{
	struct pipeline *p = &to_depth(handle)->pipeline;
	size_t needed;
	int ret;

	ret = handle_require_result(handle, &depth_kind);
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
	locale_t callers = handle_enter(handle);
	int ret = copy_points(handle, xyz, size);

	handle_leave(callers);

	return ret;
}
