// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The raw depth camera's part of the public interface.
 */

#include "depth-camera.h"
#include "frame.h"
#include "kinds.h"

struct raw_handle {
	struct depth_camera camera;
	struct frame_reader reader;
	struct frame frame;
	/* The frames whose light the core has cut */
	u64 unlit;
	struct opto_taps taps;
};

static struct raw_handle *to_raw(struct opto *handle)
{
	return container_of(handle, struct raw_handle, camera.handle);
}

static int raw_open(struct opto *handle)
{
	struct raw_handle *r = to_raw(handle);
	const char *file = handle->config.file;

	r->reader = raw_reader(&handle->ctx);
	r->unlit = 0;

	return file ? frames_open_file(&r->reader, file) : depth_open_device(handle);
}

static int raw_start(struct opto *handle, bool single)
{
	struct raw_handle *r = to_raw(handle);

	return depth_camera_start(r->camera.dev, &r->reader);
}

static void describe_taps(struct opto *handle)
{
	struct raw_handle *r = to_raw(handle);
	struct exposure e = raw_exposure(&r->frame);
	const u32 *set = r->frame.set;
	int gain = set[MLX75024_SET_LATCHES] >> MLX75024_LATCH_GAIN_SHIFT & 3;

	handle->stamp = depth_stamp(&e, &r->frame);
	r->taps = (struct opto_taps) {
		.stamp = &handle->stamp,
		.gain = depth_gain_names[gain],
		.frequency_hz = e.hz,
		.window = { e.w.left, e.w.top, e.w.width, e.w.height },
		.planes = exposure_planes(&e),
		.is_flipped = e.w.flip,
		.is_mirrored = e.w.mirror,
		.is_paired = e.paired,
		.is_test_pattern = e.test_pattern,
		.is_unlit = e.light_cut,
		.saturation = e.saturation,
		.full_scale_mv = set[MLX75024_SET_FULL_SCALE_MV],
		.row_latency = set[MLX75024_SET_ROW_LATENCY],
	};
}

static int raw_next(struct opto *handle)
{
	struct raw_handle *r = to_raw(handle);
	int ret;

	ret = frames_next(&r->reader, &r->frame);
	if (ret > 0) {
		describe_taps(handle);
		describe_frame(handle, &r->frame, r->frame.set[OPTO_SET_FRAME_BYTES]);

		if (r->taps.is_unlit && ++r->unlit <= MAX_FRAME_WARNINGS)
			ctx_loss(&handle->ctx, FRAME_UNLIT, r->reader.name,
				 r->frame.header.sequence);
	}

	tally_frames(handle, &r->reader, r->unlit);

	return ret;
}

static int raw_copy_frame(struct opto *handle, size_t offset, size_t count, void *bytes)
{
	memcpy(bytes, to_raw(handle)->frame.bytes + offset, count);

	return 0;
}

static int raw_finish(struct opto *handle)
{
	return frames_finish(&to_raw(handle)->reader);
}

static void raw_close(struct opto *handle)
{
	frames_close(&to_raw(handle)->reader);
}

static const struct setting_group raw_groups[] = {
	{ "connection", depth_connection_settings, .for_device = true, .is_fixed = true },
	{ "device", raw_light_settings, .for_device = true },
	{ "device", depth_camera_settings, .for_device = true },
	{ }
};

const struct kind raw_depth_kind = {
	.name = "a raw depth camera",
	.info = DEPTH_CAMERA_INFO,
	.size = sizeof(struct raw_handle),
	.config_at = offsetof(struct raw_handle, camera.config),
	.config_size = sizeof(struct depth_config),
	.defaults = &raw_depth_defaults,
	.groups = raw_groups,
	.open = raw_open,
	.set_up = depth_set_up,
	.read_back = depth_read_back,
	.start = raw_start,
	.halt = depth_halt,
	.next = raw_next,
	.copy_frame = raw_copy_frame,
	.finish = raw_finish,
	.release = depth_release,
	.close = raw_close,
};

const struct opto_taps *opto_taps(struct opto *handle)
{
	if (handle_require_result(handle, &raw_depth_kind, RESULT_SINGLE))
		return NULL;

	return &to_raw(handle)->taps;
}

int opto_copy_taps(struct opto *handle, void *samples, size_t size)
{
	const struct frame *frame = &to_raw(handle)->frame;
	int ret;

	ret = handle_require_result(handle, &raw_depth_kind, RESULT_SINGLE);
	if (ret)
		return ret;

	ret = handle_require_room(handle, "the samples", frame->set[OPTO_SET_PAYLOAD_BYTES], size);
	if (ret)
		return ret;

	raw_unpack(frame, samples);

	return 0;
}
