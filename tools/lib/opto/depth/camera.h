/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The depth camera, through its driver.
 */
#ifndef LIBOPTO_DEPTH_CAMERA_H
#define LIBOPTO_DEPTH_CAMERA_H

#include <lib/opto/device/frames-iio.h>

#include "config.h"

/* The settings that the driver can round. A second value of 0 does not alternate. */
struct depth_camera_state {
	double seconds[2], hz[2], rate, window[4];
};

/* Open the camera and set it up. Once *@dev is set, the caller closes it whatever comes. */
int depth_camera_open(struct context *ctx, const struct depth_config *config, struct iiodev **dev);

/* Give a stopped camera other settings. */
int depth_camera_set_up(struct context *ctx, struct iiodev *dev, const struct depth_config *config);

int depth_camera_read(struct iiodev *dev, struct depth_camera_state *state);

int depth_camera_start(struct iiodev *dev, struct frame_reader *reader);

#endif
