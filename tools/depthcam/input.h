/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The options that several commands take from the library.
 */
#ifndef DEPTHCAM_INPUT_H
#define DEPTHCAM_INPUT_H

#include <lib/cli/device.h>
#include <lib/cli/options.h>

/* These take in the connection's. */
extern const struct opt camera_options[];

/* The second takes in the first, which are for a lens and an array. */
extern const struct opt source_options[], pipeline_options[];

#endif
