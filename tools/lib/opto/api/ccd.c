// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The CCD camera's part of the public interface.
 */

#include <lib/opto/ccd/source.h>

#include "kinds.h"

/* In seconds. A longer exposure is worth more than a fresh one that must be waited for. */
#define LONGEST_TO_SKIP	1
#define USUAL_READ_OUT	0.25

struct ccd_handle {
	struct opto handle;
	struct ccd_config config;
	struct ccd_source source;
	struct opto_image image;
	char bayer_pattern[BAYER_PATTERN_SIZE];
};

static struct ccd_handle *to_ccd(struct opto *handle)
{
	return container_of(handle, struct ccd_handle, handle);
}

static int ccd_open(struct opto *handle)
{
	struct ccd_handle *c = to_ccd(handle);

	return ccd_source_open(&handle->ctx, &c->source, &c->config, handle->config.file, false);
}

static int ccd_set_up(struct opto *handle)
{
	return ccd_source_set_up(&to_ccd(handle)->source, false);
}

static int ccd_reload(struct opto *handle)
{
	return ccd_source_reload(&to_ccd(handle)->source);
}

static void took_span(struct options *options, const char *name, int first, int count)
{
	options_took(options, name, (double []) { first, first + count - 1 }, 2);
}

static int ccd_read_back(struct opto *handle)
{
	const struct ccd_source *s = &to_ccd(handle)->source;
	const struct ccd_geometry *g = &s->asked;
	struct options *options = &handle->options;

	if (!s->dev)
		return 0;

	options_took(options, "exposure", &s->exposure, 1);
	options_took(options, "outputs", &(double) { g->outputs }, 1);
	options_took(options, "overscan", (double []) { g->overscan[0], g->overscan[1] }, 2);
	took_span(options, "rows", g->part.y, g->part.height);
	took_span(options, "columns", g->part.x, g->part.width);

	snprintf(handle->name, sizeof(handle->name), "%s", iiodev_name(s->dev));
	if (!s->config->external && s->exposure <= LONGEST_TO_SKIP)
		handle->period = s->exposure + USUAL_READ_OUT;

	return 0;
}

static int ccd_start(struct opto *handle, bool single)
{
	struct ccd_source *s = &to_ccd(handle)->source;

	return ccd_camera_set_trigger(s->dev, s->config, single) ?: ccd_source_start(s);
}

static int ccd_halt(struct opto *handle)
{
	return iiodev_stop(to_ccd(handle)->source.dev);
}

static int ccd_next(struct opto *handle)
{
	struct ccd_handle *c = to_ccd(handle);
	const struct frame *frame = &c->source.frame;
	const struct image *im = &c->source.image;
	int ret;

	ret = ccd_source_next(&c->source);
	if (ret <= 0)
		return ret;

	handle->stamp = (struct opto_stamp) {
		.sequence = frame->header.sequence,
		.lost = frames_lost(&c->source.reader),
		.timestamp_ns = frame->time_ns,
		.integration_s = image_exposure(frame),
		.temperature_c = image_temperature(frame),
	};
	c->image = (struct opto_image) {
		.stamp = &handle->stamp,
		.bayer_pattern = image_bayer_pattern(im, c->bayer_pattern),
		.stalled_s = frame_seconds(frame, frame->trailer.stalled_ticks),
		.width = im->width,
		.height = im->height,
		.is_signed = im->corrected,
		.first_column = im->shown.x,
		.first_row = image_first_row(im),
		.binning = im->binning,
		.pixel_size = image_pixel_size(im),
	};

	return 1;
}

static int ccd_finish(struct opto *handle)
{
	return frames_finish(&to_ccd(handle)->source.reader);
}

static int ccd_release(struct opto *handle)
{
	struct ccd_source *s = &to_ccd(handle)->source;
	struct iiodev *dev = s->dev;

	s->dev = NULL;

	return iiodev_close(dev);
}

static void ccd_close(struct opto *handle)
{
	ccd_source_close(&to_ccd(handle)->source);
}

static const struct setting_group ccd_groups[] = {
	{ .table = ccd_connection_settings, .for_device = true, .is_fixed = true },
	{ .table = ccd_camera_settings, .for_device = true },
	{ .table = ccd_correction_settings },
	{ }
};

const struct kind ccd_kind = {
	.name = "a CCD camera",
	.info = {
		.chip = "kai29050",
		.pitch_um = KAI29050_PITCH_NM / 1e3,
		.width = KAI29050_WIDTH,
		.height = KAI29050_HEIGHT,
	},
	.size = sizeof(struct ccd_handle),
	.config_at = offsetof(struct ccd_handle, config),
	.config_size = sizeof(struct ccd_config),
	.defaults = &ccd_defaults,
	.groups = ccd_groups,
	.open = ccd_open,
	.set_up = ccd_set_up,
	.reload = ccd_reload,
	.read_back = ccd_read_back,
	.start = ccd_start,
	.halt = ccd_halt,
	.next = ccd_next,
	.finish = ccd_finish,
	.release = ccd_release,
	.close = ccd_close,
};

const struct opto_image *opto_image(struct opto *handle)
{
	if (handle_require_result(handle, &ccd_kind, RESULT_SINGLE))
		return NULL;

	return &to_ccd(handle)->image;
}

static int check_request(struct opto *handle, int first, int count, size_t size)
{
	const struct opto_image *image = &to_ccd(handle)->image;
	size_t needed;
	int ret;

	ret = handle_require_result(handle, &ccd_kind, RESULT_SINGLE);
	if (ret)
		return ret;

	if (first < 0 || count < 0 || count > image->height - first)
		return ctx_error(&handle->ctx, -ERANGE,
				 "the image has %d rows, and not %d from row %d on", image->height,
				 count, first);

	needed = (size_t)count * image->width * image->pixel_size;
	if (size < needed)
		return ctx_error(&handle->ctx, -ENOBUFS, "those rows take %zu bytes, not %zu",
				 needed, size);

	return 0;
}

int opto_copy_rows(struct opto *handle, int first, int count, void *pixels, size_t size)
{
	const struct image *im = &to_ccd(handle)->source.image;
	int ret;

	ret = check_request(handle, first, count, size);
	if (ret)
		return ret;

	return image_copy_rows(im, first, count, pixels);
}
