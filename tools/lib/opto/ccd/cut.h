/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The pixels that a user has asked for, of a frame for which the core had to read more. A raw
 * file keeps them in a record at the end of the frame's padding.
 */
#ifndef LIBOPTO_CCD_CUT_H
#define LIBOPTO_CCD_CUT_H

#include "image.h"

#define CUT_MAGIC	"OPTOCUT1"

struct cut_record {
	char magic[8];
	/* In the whole array, unbinned */
	u16 x, y, width, height;
};

/* Leave the cut that @frame records in @cut, if it has one. Return: 0, or an error. */
int cut_read(const struct frame *frame, struct box *cut);

/* Return: the bytes that @frame takes once its padding has room for a record. */
size_t cut_frame_bytes(const struct frame *frame);

#endif
