/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The device behind a depth camera and behind a raw one. Each has one of these at its start.
 */
#ifndef LIBOPTO_API_DEPTH_CAMERA_H
#define LIBOPTO_API_DEPTH_CAMERA_H

#include <lib/opto/depth/camera.h>
#include <lib/opto/depth/raw.h>

#include "handle.h"

#define DEPTH_CAMERA_INFO {		\
	.chip = "mlx75024",		\
	.pitch_um = MLX75024_PITCH_UM,	\
	.width = MLX75024_WIDTH,	\
	.height = MLX75024_HEIGHT,	\
}

struct depth_camera {
	struct opto handle;
	struct depth_config config;
	/* NULL for a stored capture */
	struct iiodev *dev;
	struct depth_camera_state state;
	struct depth_steering steering;
};

static inline struct depth_camera *to_depth_camera(struct opto *handle)
{
	return container_of(handle, struct depth_camera, handle);
}

/* These are as in struct kind. The first leaves a stored capture to its caller. */
int depth_open_device(struct opto *handle);
int depth_set_up(struct opto *handle);
int depth_read_back(struct opto *handle);
int depth_halt(struct opto *handle);
int depth_release(struct opto *handle);

/* @frame tells the time. */
struct opto_stamp depth_stamp(const struct exposure *e, const struct frame *frame);

#endif
