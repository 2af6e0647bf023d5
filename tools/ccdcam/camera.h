/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The camera, through its driver.
 */
#ifndef CCDCAM_CAMERA_H
#define CCDCAM_CAMERA_H

#include <lib/options.h>

#include "image.h"

extern const struct opt camera_connection_options[];

/* Open the camera that camera_connection_options name. */
void camera_open(void);
/* Start a capture. With @external, a frame may take any time to come. */
void camera_start(struct frame_reader *reader, bool external);

#endif
