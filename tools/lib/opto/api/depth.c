// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The depth camera's part of the public interface.
 */

#include <lib/opto/depth/pipeline.h>

#include "depth-camera.h"
#include "frame.h"
#include "kinds.h"

struct depth_handle {
	struct depth_camera camera;
	struct pipeline pipeline;
	struct opto_depth depth;
};

static struct depth_handle *to_depth(struct opto *handle)
{
	return container_of(handle, struct depth_handle, camera.handle);
}

static int depth_open(struct opto *handle)
{
	struct depth_handle *d = to_depth(handle);
	int ret;

	ret = pipeline_open(&handle->ctx, &d->pipeline, &d->camera.config, handle->config.file);

	return ret ?: depth_open_device(handle);
}

static int depth_reload(struct opto *handle)
{
	return pipeline_reload(&to_depth(handle)->pipeline);
}

static int depth_start(struct opto *handle, bool single)
{
	struct depth_handle *d = to_depth(handle);

	return depth_camera_start(d->camera.dev, &d->pipeline.source.reader);
}

static int depth_next(struct opto *handle)
{
	struct depth_handle *d = to_depth(handle);
	const struct depth_picture *picture = &d->pipeline.picture;
	const struct source *s = &d->pipeline.source;
	int ret;

	ret = pipeline_next(&d->pipeline);
	tally_frames(handle, &s->reader, source_lost(s) - frames_lost(&s->reader));
	if (ret <= 0)
		return ret;

	/* A live camera has no last picture to wait for. */
	unwrap_check_agreement(&d->pipeline.unwrapper, s);

	handle->stamp = depth_stamp(&s->exposure, &s->frame);
	if (!source_has_settings(s))
		handle->stamp.integration_s = 0;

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

static void depth_close(struct opto *handle)
{
	pipeline_close(&to_depth(handle)->pipeline);
}

static const struct setting_group depth_groups[] = {
	{ "connection", depth_connection_settings, .for_device = true, .is_fixed = true },
	{ "device", depth_camera_settings, .for_device = true },
	{ "array", depth_array_settings, .is_fixed = true },
	{ "lens", .table = depth_lens_settings },
	{ "distances", .table = depth_pipeline_settings },
	{ "library", .table = depth_library_settings },
	{ }
};

const struct kind depth_kind = {
	.name = "a depth camera",
	.info = DEPTH_CAMERA_INFO,
	.size = sizeof(struct depth_handle),
	.config_at = offsetof(struct depth_handle, camera.config),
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
	int ret;

	ret = handle_require_result(handle, &depth_kind, RESULT_SINGLE);
	if (ret)
		return ret;

	ret = handle_require_room(handle, "the points", p->picture.pixels * 3 * sizeof(*xyz), size);
	if (ret)
		return ret;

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
