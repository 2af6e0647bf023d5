/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The CCD camera, through its driver.
 */
#ifndef LIBOPTO_CCD_CAMERA_H
#define LIBOPTO_CCD_CAMERA_H

#include <lib/opto/device/frames-iio.h>

#include "box.h"
#include "config.h"

/* What the options that take several numbers ask for */
struct ccd_geometry {
	/* In the whole array */
	struct box part;
	int outputs, overscan[2];
};

/* The settings that belong to the board, by their numbers among the options' choices */
struct ccd_board {
	int vertical_clocks, keep_powered;
};

/* This refuses all that is wrong with @config, and needs no camera. */
int ccd_camera_geometry(struct context *ctx, const struct ccd_config *config,
			struct ccd_geometry *g);

int ccd_camera_open(struct context *ctx, const struct ccd_config *config, struct iiodev **dev);

int ccd_camera_read_board(struct context *ctx, struct iiodev *dev, struct ccd_board *board);

/* Bring the board from what it has @now to what is @wanted, and update @now. */
int ccd_camera_set_board(struct iiodev *dev, struct ccd_board *now, struct ccd_board wanted);

int ccd_camera_set_up(struct iiodev *dev, const struct ccd_config *config,
		      const struct ccd_geometry *g);

/* With @single, the camera exposes no frame after the first. */
int ccd_camera_set_trigger(struct iiodev *dev, const struct ccd_config *config, bool single);

/* With @external, a frame may take any time to come. */
int ccd_camera_start(struct iiodev *dev, struct frame_reader *reader, bool external);

#endif
