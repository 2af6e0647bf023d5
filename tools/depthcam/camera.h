/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The camera, through its driver.
 */
#ifndef DEPTHCAM_CAMERA_H
#define DEPTHCAM_CAMERA_H

#include <lib/options.h>

#include "raw.h"

extern const struct opt camera_connection_options[], camera_options[];

/* Open it, and set it up as those options say. */
void camera_open(void);
void camera_start(struct frame_reader *reader);
/* Warn if camera options were given to a command that reads the file @name. */
void camera_not_used(const char *name);

#endif
