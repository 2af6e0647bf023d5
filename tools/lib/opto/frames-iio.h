/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A stream of frames from a camera's IIO device.
 */
#ifndef LIBOPTO_FRAMES_IIO_H
#define LIBOPTO_FRAMES_IIO_H

#include "frames.h"
#include "iiodev.h"

/* Return: 1 if @dev has a core of version 1.1, 0 if not, or an error. */
int frames_device_is_extended(struct iiodev *dev);

/* Fail if the device is not extended; @what names the option that needs that. */
int frames_require_extended(struct context *ctx, struct iiodev *dev, const char *what);

/* Start @dev, whose frames may be up to @seconds apart; 0 for any time. */
int frames_open_device(struct frame_reader *reader, struct iiodev *dev, double seconds);

#endif
