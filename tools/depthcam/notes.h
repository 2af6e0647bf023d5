/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The notes after the samples in a .npy: a record "frame" for each, and then "end".
 */
#ifndef DEPTHCAM_NOTES_H
#define DEPTHCAM_NOTES_H

#include <lib/npy.h>

#include "raw.h"

void notes_write_frame(FILE *stream, const struct exposure *e);
/* @e comes with the array's size and kind of samples. A bad record is fatal. */
void notes_read_frame(struct text_reader *notes, struct exposure *e);

#endif
