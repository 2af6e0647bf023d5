/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From frames to files, for capture and convert alike.
 */
#ifndef CCDCAM_EXPORT_H
#define CCDCAM_EXPORT_H

#include "input.h"

extern const struct opt export_options[];

/* Refuse now what would fail later. A @series of 0 is of unknown length. */
void export_prepare(int series);
/* Write up to @count frames, or all if 0. Return: the exit status. */
int export_frames(struct ccd_source *source, int count);

#endif
