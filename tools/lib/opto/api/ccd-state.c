// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The public functions that tell what a live CCD is doing.
 */

#include <lib/opto/base/clock.h>

#include "ccd.h"
#include "kinds.h"

static int require_camera(struct opto *handle)
{
	int ret = handle_require_kind(handle, &ccd_kind);

	if (ret)
		return ret;
	if (!handle_is_open(handle))
		return handle_refuse(handle);
	if (handle->config.file)
		return ctx_bad_option(&handle->ctx, "that needs a device, and %s is a file",
				      handle->config.file);

	return handle_require_owner(handle);
}

const struct opto_progress *opto_progress(struct opto *handle)
{
	struct ccd_handle *c = to_ccd(handle);
	const struct ccd_source *s = &c->source;
	double waited, read_share;

	if (require_camera(handle) || !handle->capturing)
		return NULL;

	waited = (monotonic_ns() - s->waiting_since_ns) / 1e9;
	read_share = frames_arrived_share(&s->reader);

	c->progress = (struct opto_progress) {
		.exposure_s = s->exposure,
		.left_s = read_share ? 0 : max(s->exposure - waited, 0.0),
		.read_share = read_share,
	};
	if (c->config.external && !read_share)
		c->progress.left_s = NAN;

	return &c->progress;
}

static int read_temperature(struct opto *handle, double *celsius)
{
	struct iiodev *dev = to_ccd(handle)->source.dev;
	double number;
	int ret;

	/* A wait for a remote board's frame keeps the connection to itself. */
	if (handle->capturing)
		return ctx_bad_option(&handle->ctx,
				      "a running camera tells its temperature only in its frames");

	/* Any question shows whether the board is still there. */
	if (!iiodev_has_channel(dev, "temp0"))
		return iiodev_read_number(dev, NULL, "frame_bytes", &number);

	ret = iiodev_read_number(dev, "temp0", "input", &number);
	if (!ret)
		*celsius = number / 1e3;

	return ret;
}

int opto_temperature(struct opto *handle, double *celsius)
{
	*celsius = NAN;

	return public_call(handle, require_camera(handle) ?: read_temperature(handle, celsius));
}
