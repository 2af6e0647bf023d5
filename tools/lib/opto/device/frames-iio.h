/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A stream of frames from a camera's IIO device.
 */
#ifndef LIBOPTO_FRAMES_IIO_H
#define LIBOPTO_FRAMES_IIO_H

#include <lib/opto/formats/frames.h>

#include "iiodev.h"

/* Start @dev, whose frames may be up to @seconds apart; 0 for any time. */
int frames_open_device(struct frame_reader *reader, struct iiodev *dev, double seconds);

#endif
