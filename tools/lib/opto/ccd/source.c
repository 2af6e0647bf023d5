// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include <lib/opto/base/clock.h>

#include "cut.h"
#include "levels.h"
#include "source.h"

/* The vertical register's typical dark current at 40 C in electrons a second, and the read noise */
#define REGISTER_DARK_CURRENT	140
#define READ_NOISE		12
/* A wait of this many seconds adds a tenth to the noise. */
#define NOTABLE_STALL		0.22

static struct ccd_board wanted_board(const struct ccd_source *s)
{
	struct ccd_board board = s->found;

	if (s->config->vertical_clocks != SETTING_UNSET)
		board.vertical_clocks = s->config->vertical_clocks;
	if (s->config->keep_powered != SETTING_UNSET)
		board.keep_powered = s->config->keep_powered;

	return board;
}

int ccd_source_set_up(struct ccd_source *s)
{
	double wanted = s->config->exposure;
	int ret;

	ret = ccd_camera_set_board(s->dev, &s->board, wanted_board(s));
	if (ret)
		return ret;

	ret = ccd_camera_geometry(s->ctx, s->config, &s->asked);
	if (ret)
		return ret;

	s->overscan = s->asked.overscan[0];
	ret = ccd_camera_set_up(s->dev, s->config, &s->asked);
	if (ret)
		return ret;

	ret = iiodev_read_number(s->dev, "intensity0", "integration_time", &s->exposure);
	if (ret)
		return ret;

	if (wanted && s->exposure > 1.01 * wanted)
		ctx_warn(s->ctx, OPTO_WARNING_SETTING, "the shortest exposure is %g us, not %g us",
			 s->exposure * 1e6, wanted * 1e6);

	return 0;
}

int ccd_source_reload(struct ccd_source *s)
{
	const struct ccd_config *config = s->config;
	int ret;

	if (config->level && (config->black || config->match_gains))
		return ctx_bad_option(s->ctx, "give either --level, or --black or --match-gains");

	ret = ccd_camera_geometry(s->ctx, config, &s->asked);
	if (ret)
		return ret;

	s->gains = (struct gains) { };
	ret = config->gains ? gains_read(s->ctx, &s->gains, config->gains) : 0;
	if (ret)
		return ret;

	free(s->defects.list);
	s->defects = (struct defect_map) { };

	return config->defect_map ? defects_read(s->ctx, &s->defects, config->defect_map) : 0;
}

int ccd_source_open(struct context *ctx, struct ccd_source *s, const struct ccd_config *config,
		    const char *name)
{
	int ret;

	*s = (struct ccd_source) { .ctx = ctx, .config = config, .reader = image_reader(ctx) };

	ret = ccd_source_reload(s);
	if (ret)
		return ret;

	if (name)
		return frames_open_file(&s->reader, name);

	ret = ccd_camera_open(ctx, config, &s->dev);
	if (ret)
		return ret;

	ret = ccd_camera_read_board(ctx, s->dev, &s->found);
	if (ret)
		return ret;

	s->board = s->found;

	return ccd_source_set_up(s);
}

int ccd_source_start(struct ccd_source *s, bool single)
{
	int ret;

	ret = ccd_camera_set_trigger(s->dev, s->config, single) ?:
	      ccd_camera_start(s->dev, &s->reader, s->config->external);
	s->waiting_since_ns = monotonic_ns();

	return ret;
}

static void check_exposure(struct context *ctx, const struct frame *frame)
{
	double exposure = image_exposure(frame), wanted = image_wanted_exposure(frame);

	if (exposure > 1.01 * wanted)
		ctx_warn(ctx, OPTO_WARNING_SETTING,
			 "frame %u was exposed for %g s, not %g s, while it waited for the reader",
			 frame->header.sequence, exposure, wanted);
	else if (exposure == wanted && frame->trailer.status & OPTO_FRAME_OVEREXPOSED)
		ctx_warn(ctx, OPTO_WARNING_SETTING,
			 "frame %u was exposed for longer than its header says",
			 frame->header.sequence);
}

static void check_stall(struct context *ctx, const struct frame *frame)
{
	double seconds = frame_seconds(frame, frame->trailer.stalled_ticks);

	if (seconds >= NOTABLE_STALL)
		ctx_warn(ctx, OPTO_WARNING_DOUBT,
			 "the read-out of frame %u stalled for %.1f s; at 40 C its dark current raises the noise of the last rows from %d to %.0f electrons",
			 frame->header.sequence, seconds, READ_NOISE,
			 sqrt(READ_NOISE * READ_NOISE + REGISTER_DARK_CURRENT * seconds));
}

static void check_gains(const struct ccd_source *s)
{
	const char *letter = ccd_output_names[s->frame.set[KAI29050_SET_OUTPUTS]];

	for (; *letter; letter++)
		if (!s->gains.of[*letter - 'a'].electrons_per_count)
			ctx_warn(s->ctx, OPTO_WARNING_SETTING, "%s has no gain for output %c",
				 s->config->gains, *letter);
}

/* Only a good frame is worth a warning. */
static void warn_of_image(const struct ccd_source *s)
{
	check_exposure(s->ctx, &s->frame);
	check_stall(s->ctx, &s->frame);

	if (s->config->gains)
		check_gains(s);
	if (s->gain_problem)
		ctx_warn(s->ctx, OPTO_WARNING_DOUBT, "frame %u has %s; its gains stay as they are",
			 s->frame.header.sequence, s->gain_problem);
}

int ccd_source_confirm(struct ccd_source *s)
{
	int ret;

	if (!s->frame.unconfirmed)
		return 1;

	ret = frames_confirm(&s->frame, &s->image.checksum);
	if (ret > 0)
		warn_of_image(s);

	return ret;
}

static int prepare_image(struct ccd_source *s)
{
	const struct ccd_config *config = s->config;
	struct box part = s->asked.part;
	int ret;

	ret = cut_read(&s->frame, &part);
	if (ret)
		return ret;

	image_init(&s->image, &s->frame);
	image_cut(&s->image, part);
	if (config->defect_map)
		s->image.defects = &s->defects;
	if (config->trim)
		image_trim(&s->image);
	if (config->square)
		s->image.column_binning = s->image.binning;
	s->gain_problem = NULL;

	if (config->level)
		return s->image.overscan_x ? image_level(&s->image) : 0;
	if (!config->black && !config->match_gains)
		return 0;

	ret = image_subtract_black(&s->image);
	if (ret || !config->match_gains)
		return ret;

	return image_match_gains(&s->image, &s->gain_problem);
}

static bool is_usable(const struct ccd_source *s)
{
	const struct image *im = &s->image;

	return im->shown.width >= im->column_binning && im->shown.height > 0 &&
	       im->levelled == s->config->level;
}

static int refuse_image(const struct ccd_source *s)
{
	const struct box *view = &s->image.shown;

	if (s->image.levelled != s->config->level)
		return ctx_bad_input(s->ctx,
				     "%s: frame %u has no overscan, which --level needs; capture it with --overscan 64",
				     s->reader.name, s->frame.header.sequence);
	if (view->width > 0 && view->height > 0)
		return ctx_bad_input(s->ctx, "--square: %d columns are too few for a binning of %d",
				     view->width, s->image.binning);
	if (!s->config->trim)
		return ctx_bad_input(s->ctx, "%s: frame %u has none of the pixels that it is cut to",
				     s->reader.name, s->frame.header.sequence);

	return ctx_bad_input(s->ctx, "--trim leaves nothing: these %s are outside the active area",
			     view->height <= 0 ? "rows" : "columns");
}

int ccd_source_next(struct ccd_source *s)
{
	int ret;

	do {
		ret = frames_next(&s->reader, &s->frame);
		if (ret <= 0)
			return ret;

		s->waiting_since_ns = monotonic_ns();
		ret = prepare_image(s);
		if (ret)
			return ret;

		if (!s->frame.unconfirmed)
			warn_of_image(s);
		if (is_usable(s))
			return 1;

		/* That may come from a damaged header, which must not end the reading. */
		ret = ccd_source_confirm(s);
		if (ret < 0)
			return ret;
	} while (!ret);

	return refuse_image(s);
}

int ccd_source_close(struct ccd_source *s)
{
	struct iiodev *dev = s->dev;

	frames_close(&s->reader);
	free(s->defects.list);
	s->defects.list = NULL;
	s->dev = NULL;

	return iiodev_close(dev);
}
