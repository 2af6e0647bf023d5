// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The depth camera's part of the public interface.
 */

#include <lib/opto/depth/pipeline.h>

#include "depth-camera.h"
#include "frame.h"
#include "kinds.h"

/* A capture's first picture waits for its exposure, but for no more trials than these. */
#define MOST_TRIALS	12

struct depth_handle {
	struct depth_camera camera;
	struct pipeline pipeline;
	struct opto_depth depth;
	int trials;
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

	/* Each of a trigger's edges is meant for a picture, so none is spent on a trial. */
	d->pipeline.is_metered = d->camera.steering.is_on;
	d->pipeline.is_trial = d->camera.steering.is_on && !d->camera.config.external;
	d->trials = 0;

	return depth_camera_start(d->camera.dev, &d->pipeline.source.reader);
}

static int ask_for(struct depth_handle *d, double seconds)
{
	struct depth_camera *c = &d->camera;
	s64 deadline_ns = c->handle.ctx.deadline_ns;
	int ret;

	if (!autoexposure_differs(seconds, c->steering.seconds))
		return 0;

	/* The picture has been made, so its wait cannot be given up any more. */
	c->handle.ctx.deadline_ns = 0;
	ret = depth_camera_steer(c->dev, &c->steering, seconds);
	c->handle.ctx.deadline_ns = deadline_ns;

	return ret;
}

/* Let the options read as the frame has them. */
static int follow_frame(struct depth_handle *d)
{
	const struct source *s = &d->pipeline.source;
	struct depth_camera *c = &d->camera;

	if (!autoexposure_differs(s->exposure.seconds, c->state.seconds[0]))
		return 0;

	c->state.seconds[0] = s->exposure.seconds;
	c->state.rate = 1 / frame_seconds(&s->frame, s->frame.set[MLX75024_SET_FRAME_TICKS]);
	c->handle.settings++;

	return depth_read_back(&c->handle);
}

/* Return: 1 if the picture is for the program, 0 if it was only a trial, or an error. */
static int steer(struct depth_handle *d)
{
	struct pipeline *p = &d->pipeline;
	double seconds = p->source.exposure.seconds, wanted;
	int ret;

	wanted = autoexposure_choose(&d->camera.steering.rule, seconds,
				     meter_read(&p->meter, &p->source));
	ret = ask_for(d, wanted) ?: follow_frame(d);
	if (ret)
		return ret;
	if (!p->is_trial)
		return 1;

	p->is_trial = wanted != seconds && ++d->trials < MOST_TRIALS;

	return !p->is_trial && d->camera.config.average == 1;
}

static int next_picture(struct depth_handle *d)
{
	int ret;

	do {
		ret = pipeline_next(&d->pipeline);
		if (ret <= 0 || !d->pipeline.is_metered)
			return ret;

		ret = steer(d);
	} while (!ret);

	return ret;
}

static int depth_next(struct opto *handle)
{
	struct depth_handle *d = to_depth(handle);
	const struct depth_picture *picture = &d->pipeline.picture;
	const struct source *s = &d->pipeline.source;
	int ret;

	ret = next_picture(d);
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
		.status = picture->status,
		.noise_mm = picture->noise,
		.lens = picture->rays ? &picture->lens : NULL,
		.is_radial = !picture->projected,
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
	{ "device", depth_light_settings, .for_device = true },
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
