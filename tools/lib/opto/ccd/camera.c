// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <opto/kai29050.h>

#include "camera.h"

/* A flush and a read-out through one output, at a tenth of the fastest clock */
#define READ_OUT_SECONDS	10

struct span {
	int first, count;
};

/* What the options that take several numbers ask for */
struct geometry {
	struct span rows, columns;
	int overscan[2];
};

/* The span grows to start and end at multiples of @step. */
static int parse_span(struct context *ctx, const char *option, const char *text, int size, int step,
		      struct span *span)
{
	int first, last;

	if (!text)
		return 0;

	if (!parse_range(text, 0, size - 1, &first, &last))
		return ctx_bad_option(ctx, "%s: '%s' is not a rising range within 0-%d", option,
				      text, size - 1);

	span->first = first / step * step;
	span->count = DIV_ROUND_UP(last + 1 - span->first, step) * step;

	return 0;
}

static int parse_overscan(struct context *ctx, const char *text, int *overscan)
{
	const struct setting rule = { .kind = VALUE_INTEGER, .max = KAI29050_MAX_OVERSCAN };
	int count;

	if (!text)
		return 0;

	count = value_parse_list(ctx, "--overscan", &rule, text, overscan, 2);
	if (count < 0)
		return count;

	if (overscan[0] % KAI29050_COLUMN_STEP)
		return ctx_bad_option(ctx, "--overscan: the pixels go in fours");

	return 0;
}

static int parse_options(struct context *ctx, const struct ccd_config *config, struct geometry *g)
{
	int ret;

	*g = (struct geometry) { .rows.count = KAI29050_HEIGHT, .columns.count = KAI29050_WIDTH };

	ret = parse_span(ctx, "--rows", config->rows, KAI29050_HEIGHT, 1, &g->rows);
	if (ret)
		return ret;

	ret = parse_span(ctx, "--columns", config->columns, KAI29050_WIDTH, KAI29050_COLUMN_STEP,
			 &g->columns);
	if (ret)
		return ret;

	ret = parse_overscan(ctx, config->overscan, g->overscan);
	if (ret)
		return ret;

	if (config->skip % 2)
		return ctx_bad_option(ctx, "--skip: the rows go in twos");

	if (config->overlap && config->external)
		return ctx_bad_option(ctx, "--overlap times each exposure itself, so it cannot go with --external");

	return 0;
}

int ccd_camera_check(struct context *ctx, const struct ccd_config *config)
{
	struct geometry unused;

	return parse_options(ctx, config, &unused);
}

int ccd_camera_open(struct context *ctx, const struct ccd_config *config, struct iiodev **dev)
{
	return iiodev_open(ctx, config->uri, "kai29050", config->device, dev);
}

/* Return: the first of the given options that version 1 frames cannot describe, or NULL. */
static const char *option_that_needs_version_2(const struct ccd_config *config)
{
	if (config->overlap)
		return "--overlap";
	if (config->skip)
		return "--skip";
	if (config->columns)
		return "--columns";

	return NULL;
}

/* Return: 1 for version 2 frames, 0 for version 1, or an error. */
static int wants_version_2(struct context *ctx, struct iiodev *dev, const struct ccd_config *config)
{
	const char *option = option_that_needs_version_2(config);
	int ret;

	if (option)
		return frames_require_extended(ctx, dev, option) ?: 1;

	if (!iiodev_has_channel(dev, "temp0"))
		return 0;

	ret = frames_device_is_extended(dev);
	if (!ret)
		ctx_warn(ctx, "frames carry the temperature only with version 1.1 of the FPGA core");

	return ret;
}

static int set_geometry(struct iiodev *dev, const struct ccd_config *config,
			const struct geometry *g)
{
	const struct {
		const char *attr;
		int value;
	} numbers[] = {
		{ "vertical_binning", config->binning },
		{ "vertical_skip", config->skip },
		{ "window_top", g->rows.first },
		{ "window_height", g->rows.count },
		{ "window_left", g->columns.first },
		{ "window_width", g->columns.count },
		{ "overscan_pixels", g->overscan[0] },
		{ "overscan_lines", g->overscan[1] },
	};
	int ret;

	ret = iiodev_write(dev, NULL, "outputs", "%s", ccd_output_names[config->outputs]);
	for (size_t i = 0; !ret && i < ARRAY_SIZE(numbers); i++)
		ret = iiodev_write(dev, NULL, numbers[i].attr, "%d", numbers[i].value);

	return ret;
}

static int set_trigger(struct iiodev *dev, const struct ccd_config *config, bool single)
{
	static const char * const names[] = { KAI29050_TRIGGER_NAMES };
	int mode = KAI29050_TRIGGER_CONTINUOUS, ret;

	if (config->external)
		mode = KAI29050_TRIGGER_EXTERNAL;
	else if (single)
		mode = KAI29050_TRIGGER_SINGLE;

	ret = iiodev_write(dev, NULL, "trigger_mode", "%s", names[mode]);
	if (ret)
		return ret;

	return iiodev_write(dev, NULL, "overlap", "%d", config->overlap);
}

int ccd_camera_set_up(struct context *ctx, struct iiodev *dev, const struct ccd_config *config,
		      bool single)
{
	struct geometry geometry;
	int ret;

	ret = parse_options(ctx, config, &geometry);
	if (ret)
		return ret;

	ret = wants_version_2(ctx, dev, config);
	if (ret < 0)
		return ret;

	ret = iiodev_write(dev, NULL, "frame_version", "%d", ret ? 2 : 1);
	if (ret)
		return ret;

	ret = set_geometry(dev, config, &geometry);
	if (ret)
		return ret;

	ret = iiodev_write(dev, "intensity0", "integration_time", "%.9f", config->exposure);
	if (ret)
		return ret;

	return set_trigger(dev, config, single);
}

int ccd_camera_start(struct iiodev *dev, struct frame_reader *reader, bool external)
{
	double exposure;
	int ret;

	ret = iiodev_read_number(dev, "intensity0", "integration_time", &exposure);
	if (ret)
		return ret;

	return frames_open_device(reader, dev, external ? 0 : exposure + READ_OUT_SECONDS);
}
