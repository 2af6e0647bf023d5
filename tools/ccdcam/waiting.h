/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Waiting for a frame. A terminal shows how far its exposure and its read-out have come.
 */
#ifndef CCDCAM_WAITING_H
#define CCDCAM_WAITING_H

#include <lib/cli/device.h>

/* The next frame has this @number, from 1, among @count. That is 0 if they have no end. */
void waiting_is_for(u64 number, int count);

/* Begin with @wait, which is opto_next() or one of its kin. Return: as checked_wait(). */
bool await_frame(int (*wait)(struct opto *handle, int timeout_ms));

#endif
