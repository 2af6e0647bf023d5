// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The line sensor's part of the public interface.
 */

#include <lib/opto/device/watchdog.h>
#include <lib/opto/line/measure.h>

#include "block.h"
#include "capture.h"
#include "kinds.h"
#include "line-common.h"

struct line_handle {
	struct opto handle;
	struct line_config config;
	struct line_source source;
	/* The sensor has been started, and its board still answers. */
	bool is_started;
	/* Its capture has ended with an error. */
	bool has_failed;
	/* The number of the settings that it is ready to dump with; 0 for none */
	u64 dump_settings;
	struct opto_line line;
	struct opto_shadow shadow;
	struct block block;
};

static struct line_handle *to_line(struct opto *handle)
{
	return container_of(handle, struct line_handle, handle);
}

static int line_open(struct opto *handle)
{
	struct line_handle *l = to_line(handle);

	return line_source_open(&handle->ctx, &l->source, &l->config, handle->config.file);
}

static int line_set_up(struct opto *handle)
{
	struct line_handle *l = to_line(handle);

	return sensor_set_up(l->source.sensor, &l->config);
}

static int line_reload(struct opto *handle)
{
	return line_source_load_corrections(&to_line(handle)->source);
}

static int line_read_back(struct opto *handle)
{
	const struct line_source *s = &to_line(handle)->source;
	const struct sensor *sensor = s->sensor;
	struct options *options = &handle->options;

	options_took(options, "window", (double []) { s->correction.first, s->correction.last }, 2);
	if (!sensor)
		return 0;

	line_read_sensor_back(handle, sensor);
	options_took(options, "bits", &(double) { sensor->settings.bits }, 1);

	if (!s->config->trigger || sensor->period_ns)
		handle->period = sensor_period_ns(sensor) / 1e9;

	return 0;
}

static int line_start(struct opto *handle, bool single)
{
	struct line_handle *l = to_line(handle);
	int ret = line_source_start(&l->source, single, handle->progress.first_sequence);

	l->is_started = !ret;
	l->has_failed = false;
	l->dump_settings = 0;

	return ret;
}

static int line_halt(struct opto *handle)
{
	struct line_handle *l = to_line(handle);
	int ret = sensor_stop(l->source.sensor);

	l->is_started = false;
	handle->progress.tally.marginal = l->source.sensor->tolerated;

	return ret;
}

static int line_next(struct opto *handle)
{
	struct line_handle *l = to_line(handle);
	const struct line_source *s = &l->source;
	int ret;

	ret = line_source_next(&l->source);
	l->has_failed = ret < 0 && ret != -EAGAIN && ret != -EINTR;
	if (ret == BOARD_SILENT)
		l->is_started = false;
	if (ret <= 0)
		return ret;

	handle->progress.tally.lost = s->lost;
	handle->stamp = line_stamp(s);
	l->line = line_view(s);
	l->line.stamp = &handle->stamp;

	return 1;
}

static int line_release(struct opto *handle)
{
	struct line_handle *l = to_line(handle);
	int halted;

	/* Only a halt brings the count of marginal frames up to date. */
	halted = l->is_started ? line_halt(handle) : 0;

	/* What has ended the capture has been told, and would fail the halt too. */
	if (l->has_failed)
		halted = 0;

	return line_source_close(&l->source) ?: halted;
}

static void line_close(struct opto *handle)
{
	block_free(&to_line(handle)->block);
}

static const struct setting_group line_groups[] = {
	LINE_CONNECTION_GROUP,
	{ "device", line_sensor_settings, .for_device = true, .except = "window" },
	{ "correction", .table = line_correction_settings },
	{ "gauge", .table = line_shadow_settings },
	{ }
};

const struct kind line_kind = {
	.name = "a line sensor",
	.info = LINE_SENSOR_INFO,
	.size = sizeof(struct line_handle),
	.config_at = offsetof(struct line_handle, config),
	.config_size = sizeof(struct line_config),
	.defaults = &line_defaults,
	.groups = line_groups,
	.open = line_open,
	.set_up = line_set_up,
	.reload = line_reload,
	.read_back = line_read_back,
	.start = line_start,
	.halt = line_halt,
	.next = line_next,
	.release = line_release,
	.close = line_close,
};

const struct opto_line *opto_line(struct opto *handle)
{
	if (handle_require_result(handle, &line_kind, RESULT_SINGLE))
		return NULL;

	return &to_line(handle)->line;
}

const struct opto_shadow *opto_shadow(struct opto *handle)
{
	struct line_handle *l = to_line(handle);

	if (handle_require_result(handle, &line_kind, RESULT_SINGLE))
		return NULL;

	l->shadow = measure_shadow(&l->source);

	return &l->shadow;
}

static int begin_dump(struct line_handle *l)
{
	struct opto *handle = &l->handle;
	struct sensor *sensor = l->source.sensor;
	int ret;

	if (!sensor || handle_wants_results(handle))
		return ctx_bad_option(&handle->ctx, "a read-out takes a device that is paused");

	if (l->config.rate || l->config.trigger)
		return ctx_bad_option(&handle->ctx,
				      "read-outs are dumped one by one, so --rate and --trigger do not apply");

	if (l->dump_settings == handle->settings)
		return 0;

	ret = sensor->ops->start_dump(sensor);
	if (!ret)
		l->dump_settings = handle->settings;

	return ret;
}

static int read_out(struct opto *handle, u8 *bytes, size_t size)
{
	struct line_handle *l = to_line(handle);
	u8 readout[MLX75306_FRAME_MAX_LEN];
	int len, ret;

	ret = handle_require_kind(handle, &line_kind) ?: handle_prepare(handle) ?: begin_dump(l);
	if (ret)
		return ret;

	len = l->source.sensor->ops->dump(l->source.sensor, readout);
	if (len < 0)
		return len;

	ret = handle_require_room(handle, "the read-out's fields", len, size);
	if (ret)
		return ret;

	memcpy(bytes, readout, len);

	return len;
}

int opto_read_out(struct opto *handle, uint8_t *bytes, size_t size)
{
	return public_call(handle, read_out(handle, bytes, size));
}

static int gather_line(struct opto *handle)
{
	struct line_handle *l = to_line(handle);
	int ret;

	ret = capture_advance(handle);
	if (ret <= 0)
		return ret;

	if (!block_put(&l->block, handle->progress.gathered, &l->line)) {
		ret = ctx_bad_input(&handle->ctx,
				    "%s joins captures of different windows; give a --window that all of them have",
				    handle->info.name);
		return handle_end(handle, ret);
	}

	handle->progress.gathered++;

	return 1;
}

static int gather(struct opto *handle, int lines)
{
	struct progress *progress = &handle->progress;
	int ret;

	ret = block_reserve(&handle->ctx, &to_line(handle)->block, lines);
	if (ret)
		return ret;

	/* A sensor that never makes a wait run out must not keep the caller past its time. */
	while (progress->gathered < lines && handle->state == HANDLE_RUNNING) {
		ret = gather_line(handle);
		if (ret == -EAGAIN || !progress->gathered)
			return ret;
		if (ret < 0)
			progress->untold_error = ret;

		if (ret > 0 && progress->gathered < lines && handle->capturing &&
		    ctx_check_patience(&handle->ctx) == -EAGAIN)
			return -EAGAIN;
	}

	progress->gathered = 0;

	return 1;
}

static int next_block(struct opto *handle, int lines, int timeout_ms)
{
	int ret;

	ret = handle_require_kind(handle, &line_kind);
	if (ret)
		return ret;

	if (lines < 1 || lines > OPTO_MOST_LINES)
		return ctx_bad_option(&handle->ctx, "a block has 1 to %d lines, not %d",
				      OPTO_MOST_LINES, lines);
	if (handle->state == HANDLE_PAUSED)
		return handle_refuse(handle);

	/* The lines that wait can be more than are wanted now. */
	if (handle->progress.gathered > lines)
		handle_drop_gathered(handle);

	ret = capture_begin_wait(handle, timeout_ms);
	if (ret > 0)
		ret = gather(handle, lines);

	return capture_end_wait(handle, ret, RESULT_BLOCK);
}

int opto_next_block(struct opto *handle, int lines, int timeout_ms)
{
	return public_call(handle, next_block(handle, lines, timeout_ms));
}

const struct opto_block *opto_block(struct opto *handle)
{
	if (handle_require_result(handle, &line_kind, RESULT_BLOCK))
		return NULL;

	return block_view(&to_line(handle)->block);
}
