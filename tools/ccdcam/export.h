/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From frames to files, for capture and convert alike.
 */
#ifndef CCDCAM_EXPORT_H
#define CCDCAM_EXPORT_H

#include <lib/cli/device.h>
#include <lib/cli/options.h>
#include <lib/cli/series.h>

extern const struct opt export_options[];

/* These refuse now what would fail later. */
void export_check_options(void);
void export_open(enum numbering numbering);
/* Whether the images are to be labelled as bias frames */
bool export_is_bias(void);
/* Write the handle's images, of which @count are wanted, or all if 0. Return: the exit status. */
int export_frames(int count);

#endif
