/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the two cameras' tools print of their frames.
 */
#ifndef CLI_FRAMES_INFO_H
#define CLI_FRAMES_INFO_H

#include "device.h"
#include "json.h"

/* What the handle's frame has for any sensor: as the start of a line, and as a new JSON object */
void frame_start_line(void);
json_t *frame_start_object(void);

/* A whole "info" command, around what one sensor has to say of the handle's result */
int frames_info(int argc, char **argv, void (*describe)(bool json));

#endif
