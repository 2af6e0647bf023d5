/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The CCD camera, through its driver.
 */
#ifndef LIBOPTO_CCD_CAMERA_H
#define LIBOPTO_CCD_CAMERA_H

#include <lib/opto/frames-iio.h>

#include "box.h"
#include "config.h"

/* Refuse now what ccd_camera_set_up() would refuse of @config. @part gets the pixels asked for. */
int ccd_camera_check(struct context *ctx, const struct ccd_config *config, struct box *part);

int ccd_camera_open(struct context *ctx, const struct ccd_config *config, struct iiodev **dev);

/* With @single, the camera exposes no frame after the first. */
int ccd_camera_set_up(struct context *ctx, struct iiodev *dev, const struct ccd_config *config,
		      bool single);

/* With @external, a frame may take any time to come. */
int ccd_camera_start(struct iiodev *dev, struct frame_reader *reader, bool external);

#endif
