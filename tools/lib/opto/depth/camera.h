/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The depth camera, through its driver.
 */
#ifndef LIBOPTO_DEPTH_CAMERA_H
#define LIBOPTO_DEPTH_CAMERA_H

#include <lib/opto/device/frames-iio.h>

#include "autoexposure.h"
#include "config.h"

/* The settings that the driver can round. A second value of 0 does not alternate. */
struct depth_camera_state {
	double seconds[2], hz[2], rate, window[4];
};

/* For a camera that chooses its own integration */
struct depth_steering {
	bool is_on;
	struct autoexposure rule;
	/* What has last been asked for; it outlasts a new set-up. */
	double seconds;
	/* The share of the time for which the light may pulse, and the rate that is wanted */
	double duty, rate;
};

/* Open the camera and set it up. Once *@dev is set, the caller closes it whatever comes. */
int depth_camera_open(struct context *ctx, const struct depth_config *config,
		      struct depth_steering *steering, struct iiodev **dev);

/* Give a stopped camera other settings. */
int depth_camera_set_up(struct context *ctx, struct iiodev *dev, const struct depth_config *config,
			struct depth_steering *steering);

/* Give a running camera another integration, and the rate that the duty then allows. */
int depth_camera_steer(struct iiodev *dev, struct depth_steering *steering, double seconds);

int depth_camera_read(struct iiodev *dev, struct depth_camera_state *state);

int depth_camera_start(struct iiodev *dev, struct frame_reader *reader);

#endif
