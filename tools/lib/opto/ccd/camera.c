// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <opto/kai29050.h>

#include "camera.h"

/* A flush and a read-out through one output, at a tenth of the fastest clock */
#define READ_OUT_SECONDS	10
/* With so many pixels a line, even a few lines tell an offset to a fraction of a count. */
#define LEVEL_OVERSCAN		64

static int parse_span(struct context *ctx, const char *option, const char *text, int size,
		      int *first, int *count)
{
	int last = size - 1;

	*first = 0;
	if (text && !parse_range(text, 0, size - 1, first, &last))
		return ctx_bad_option(ctx, "%s: '%s' is not a rising range within 0-%d", option,
				      text, size - 1);

	*count = last + 1 - *first;

	return 0;
}

/*
 * With outputs c and d, lines are spaced from the array's middle. If that cannot give a line at
 * the first row that was asked for, the bottom's outputs read the band alone.
 */
static int choose_outputs(struct context *ctx, const struct ccd_config *config,
			  struct ccd_geometry *g)
{
	int middle_line = KAI29050_HEIGHT / 2 + config->skip / 2;
	bool given = config->outputs != SETTING_UNSET;

	g->outputs = given ? config->outputs : KAI29050_RIGHT | KAI29050_TOP;
	if (!config->rows || !((g->part.y - middle_line) % (config->binning + config->skip)))
		return 0;

	if (given && g->outputs & KAI29050_TOP)
		return ctx_bad_option(ctx,
				      "--rows: with output c, this --binning and --skip, no line starts at row %d; leave --outputs out",
				      g->part.y);

	g->outputs &= ~KAI29050_TOP;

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

int ccd_camera_geometry(struct context *ctx, const struct ccd_config *config,
			struct ccd_geometry *g)
{
	int ret;

	*g = (struct ccd_geometry) { };

	ret = parse_span(ctx, "--rows", config->rows, KAI29050_HEIGHT, &g->part.y, &g->part.height);
	if (ret)
		return ret;

	if (g->part.height < config->binning)
		return ctx_bad_option(ctx, "--rows: %d rows are too few for --binning %d",
				      g->part.height, config->binning);

	ret = parse_span(ctx, "--columns", config->columns, KAI29050_WIDTH, &g->part.x,
			 &g->part.width);
	if (ret)
		return ret;

	if (config->square && g->part.width < config->binning)
		return ctx_bad_option(ctx, "--columns: %d columns are too few for --binning %d",
				      g->part.width, config->binning);

	g->overscan[0] = config->level ? LEVEL_OVERSCAN : 0;
	ret = parse_overscan(ctx, config->overscan, g->overscan);
	if (ret)
		return ret;

	if (config->level && !g->overscan[0])
		return ctx_bad_option(ctx, "--level needs pixels of overscan, so leave --overscan out");

	if (config->skip % 2)
		return ctx_bad_option(ctx, "--skip: the rows go in twos");

	if (config->overlap && config->external)
		return ctx_bad_option(ctx, "--overlap times each exposure itself, so it cannot go with --external");

	return choose_outputs(ctx, config, g);
}

int ccd_camera_open(struct context *ctx, const struct ccd_config *config, struct iiodev **dev)
{
	return iiodev_open(ctx, config->uri, "kai29050", config->device, dev);
}

int ccd_camera_read_board(struct context *ctx, struct iiodev *dev, struct ccd_board *board)
{
	const struct setting rule = { .kind = VALUE_CHOICE, .choices = ccd_clock_names };
	char table[IIODEV_VALUE_SIZE];
	double powered;
	int ret;

	ret = iiodev_read_number(dev, NULL, "keep_powered", &powered);
	if (ret)
		return ret;

	board->keep_powered = !!powered;

	ret = iiodev_read(dev, NULL, "vertical_clocks", table);
	if (ret)
		return ret;

	return value_parse(ctx, "vertical_clocks", &rule, table, &board->vertical_clocks);
}

int ccd_camera_set_board(struct iiodev *dev, struct ccd_board *now, struct ccd_board wanted)
{
	int ret;

	if (wanted.vertical_clocks != now->vertical_clocks) {
		ret = iiodev_write(dev, NULL, "vertical_clocks", "%s",
				   ccd_clock_names[wanted.vertical_clocks]);
		if (ret)
			return ret;

		now->vertical_clocks = wanted.vertical_clocks;
	}

	if (wanted.keep_powered == now->keep_powered)
		return 0;

	ret = iiodev_write(dev, NULL, "keep_powered", "%d", wanted.keep_powered);
	if (!ret)
		now->keep_powered = wanted.keep_powered;

	return ret;
}

static int set_geometry(struct iiodev *dev, const struct ccd_config *config,
			const struct ccd_geometry *g)
{
	/* The core's window goes in fours. */
	int left = g->part.x / KAI29050_COLUMN_STEP * KAI29050_COLUMN_STEP;
	int fours = DIV_ROUND_UP(g->part.x + g->part.width - left, KAI29050_COLUMN_STEP);
	const struct {
		const char *attr;
		int value;
	} numbers[] = {
		{ "vertical_binning", config->binning },
		{ "vertical_skip", config->skip },
		{ "window_top", g->part.y },
		{ "window_height", g->part.height },
		{ "window_left", left },
		{ "window_width", fours * KAI29050_COLUMN_STEP },
		{ "overscan_pixels", g->overscan[0] },
		{ "overscan_lines", g->overscan[1] },
	};
	int ret;

	ret = iiodev_write(dev, NULL, "outputs", "%s", ccd_output_names[g->outputs]);
	for (size_t i = 0; !ret && i < ARRAY_SIZE(numbers); i++)
		ret = iiodev_write(dev, NULL, numbers[i].attr, "%d", numbers[i].value);

	return ret;
}

int ccd_camera_set_trigger(struct iiodev *dev, const struct ccd_config *config, bool single)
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

int ccd_camera_set_up(struct iiodev *dev, const struct ccd_config *config,
		      const struct ccd_geometry *g)
{
	int ret;

	ret = set_geometry(dev, config, g);
	if (ret)
		return ret;

	ret = iiodev_write(dev, "intensity0", "integration_time", "%.9f",
			   max(config->exposure, CCD_MIN_EXPOSURE));
	if (ret)
		return ret;

	return ccd_camera_set_trigger(dev, config, false);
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
