/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What both cameras tell of their frames.
 */
#ifndef LIBOPTO_API_FRAME_H
#define LIBOPTO_API_FRAME_H

#include <lib/opto/formats/frames.h>

#include "handle.h"

/* Bring the tally up to date: with the @reader's losses, and with so many @others. */
void tally_frames(struct opto *handle, const struct frame_reader *reader, u64 others);

/* Make @frame the one that opto_frame() describes. A raw capture has @size bytes of it. */
void describe_frame(struct opto *handle, const struct frame *frame, size_t size);

#endif
