/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The tool's one camera or source of images, which is put back at exit.
 */
#ifndef CCDCAM_INPUT_H
#define CCDCAM_INPUT_H

#include <lib/cli/library.h>
#include <lib/cli/options.h>
#include <lib/opto/ccd/source.h>

/* What the options below have set, once they are parsed */
struct ccd_config *ccd_config(void);

extern const struct opt connection_options[], camera_options[], correction_options[];

/* The camera alone, with its settings as they are */
struct iiodev *open_camera(void);

/* @name is NULL for the camera, which with @single exposes no frame after the first. */
struct ccd_source *open_source(const char *name, bool single);

#endif
