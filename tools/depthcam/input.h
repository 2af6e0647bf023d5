/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The tool's one camera or pipeline, which is put back at exit.
 */
#ifndef DEPTHCAM_INPUT_H
#define DEPTHCAM_INPUT_H

#include <lib/cli/library.h>
#include <lib/cli/options.h>
#include <lib/opto/depth/camera.h>
#include <lib/opto/depth/pipeline.h>

/* What the options below have set, once they are parsed */
struct depth_config *depth_config(void);

/* Each of these takes in the one that it builds on: a connection, or a lens and an array. */
extern const struct opt connection_options[], camera_options[];
extern const struct opt source_options[], pipeline_options[];

struct iiodev *open_camera(void);

/* Warn if camera options were given to a command that reads the file @name. */
void camera_not_used(const char *name);

/* @name is NULL for the camera. */
struct pipeline *open_pipeline(const char *name);

/* Once the reading is over. It is fatal if there was no picture. Return: the exit status. */
int pipeline_status(struct pipeline *p);

#endif
