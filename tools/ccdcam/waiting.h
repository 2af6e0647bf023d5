/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Waiting for a frame. A terminal shows how far its exposure and its read-out have come.
 */
#ifndef CCDCAM_WAITING_H
#define CCDCAM_WAITING_H

#include <lib/cli/device.h>

/* Show the wait for the frame @number, from 1, of @count. That is 0 if they have no end. */
void waiting_is_for(u64 number, int count);

#endif
