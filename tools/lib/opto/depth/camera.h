/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The depth camera, through its driver.
 */
#ifndef LIBOPTO_DEPTH_CAMERA_H
#define LIBOPTO_DEPTH_CAMERA_H

#include <lib/opto/frames-iio.h>

#include "config.h"

/* Open the camera and set it up. Once *@dev is set, the caller closes it whatever comes. */
int depth_camera_open(struct context *ctx, const struct depth_config *config, struct iiodev **dev);

int depth_camera_start(struct iiodev *dev, struct frame_reader *reader);

#endif
