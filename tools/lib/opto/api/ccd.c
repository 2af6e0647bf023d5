// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The CCD camera as a kind of handle.
 */

#include <lib/opto/ccd/stored.h>

#include "ccd.h"
#include "frame.h"
#include "kinds.h"

/* In seconds. A longer exposure is worth more than a fresh one that must be waited for. */
#define LONGEST_TO_SKIP	1
#define USUAL_READ_OUT	0.25

static int ccd_open(struct opto *handle)
{
	struct ccd_handle *c = to_ccd(handle);

	return ccd_source_open(&handle->ctx, &c->source, &c->config, handle->config.file);
}

static int ccd_set_up(struct opto *handle)
{
	return ccd_source_set_up(&to_ccd(handle)->source);
}

static int ccd_reload(struct opto *handle)
{
	struct ccd_source *s = &to_ccd(handle)->source;
	int ret;

	ret = ccd_source_reload(s);
	if (ret || !s->dev || s->asked.overscan[0] == s->overscan)
		return ret;

	/* The option "level" has changed the overscan, although it is not the camera's own. */
	return handle_halt(handle) ?: ccd_source_set_up(s);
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
	options_took(options, "vertical-clocks", &(double) { s->board.vertical_clocks }, 1);
	options_took(options, "keep-powered", &(double) { s->board.keep_powered }, 1);
	took_span(options, "rows", g->part.y, g->part.height);
	took_span(options, "columns", g->part.x, g->part.width);

	snprintf(handle->name, sizeof(handle->name), "%s", iiodev_name(s->dev));
	if (!s->config->external && s->exposure <= LONGEST_TO_SKIP)
		handle->period = s->exposure + USUAL_READ_OUT;

	return 0;
}

static int ccd_start(struct opto *handle, bool single)
{
	return ccd_source_start(&to_ccd(handle)->source, single);
}

static int ccd_halt(struct opto *handle)
{
	return iiodev_stop(to_ccd(handle)->source.dev);
}

static int ccd_next(struct opto *handle)
{
	struct ccd_handle *c = to_ccd(handle);
	struct ccd_source *s = &c->source;
	int ret;

	s->reader.defer = handle->takes_unchecked && !s->dev ? DEFER_ALWAYS : DEFER_NEVER;
	ret = ccd_source_next(s);
	tally_frames(handle, &s->reader, 0);
	if (ret <= 0)
		return ret;

	handle->is_unchecked = s->frame.unconfirmed;
	handle->stamp = (struct opto_stamp) {
		.sequence = s->frame.header.sequence,
		.timestamp_ns = s->frame.time_ns,
		.integration_s = image_exposure(&s->frame),
		.temperature_c = image_temperature(&s->frame),
	};
	describe_frame(handle, &s->frame, stored_size(&s->image));
	c->rows_left = 0;
	strip_rewind(&c->strip, &s->image);

	return 1;
}

static int ccd_check(struct opto *handle)
{
	struct ccd_source *s = &to_ccd(handle)->source;
	int ret = ccd_source_confirm(s);

	tally_frames(handle, &s->reader, 0);

	return ret;
}

static int ccd_copy_frame(struct opto *handle, size_t offset, size_t count, void *bytes)
{
	return stored_copy(&to_ccd(handle)->source.image, offset, count, bytes);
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
	{ "connection", ccd_connection_settings, .for_device = true, .is_fixed = true },
	{ "device", ccd_camera_settings, .for_device = true },
	{ "correction", .table = ccd_correction_settings },
	{ "board", ccd_board_settings, .for_device = true },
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
	.check = ccd_check,
	.copy_frame = ccd_copy_frame,
	.finish = ccd_finish,
	.release = ccd_release,
	.close = ccd_close,
};
