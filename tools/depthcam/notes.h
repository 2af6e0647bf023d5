/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The notes after the taps in a .npy: a record "frame" for each, and then "end".
 */
#ifndef DEPTHCAM_NOTES_H
#define DEPTHCAM_NOTES_H

#include <lib/npy.h>

#include "raw.h"

void notes_write_frame(FILE *stream, const struct exposure *e);
/* The array gives the pictures' @width and @height. A bad record is fatal. */
void notes_read_frame(struct text_reader *notes, int width, int height, struct exposure *e);

#endif
