/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The notes after the samples in a .npy: a record "frame" for each, and then "end".
 */
#ifndef LIBOPTO_DEPTH_NOTES_H
#define LIBOPTO_DEPTH_NOTES_H

#include <lib/opto/formats/npy.h>

#include "raw.h"

void notes_describe_frame(const struct exposure *e, char note[NPY_NOTE_SIZE]);
/* @e comes with the array's size and kind of samples. */
int notes_read_frame(struct npy_file *npy, struct exposure *e);

#endif
