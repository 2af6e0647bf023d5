/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the two cameras' tools print of their frames.
 */
#ifndef CLI_FRAMES_INFO_H
#define CLI_FRAMES_INFO_H

#include <lib/opto/formats/frames.h>

#include "json.h"

/* What any sensor's frame has: as the start of a line, and as a new JSON object */
void frame_start_line(const struct frame *frame);
json_t *frame_start_object(const struct frame *frame);

/* A whole "info" command, around what one sensor has to say of a frame */
int frames_info(int argc, char **argv, struct frame_reader *reader,
		void (*describe)(const struct frame *frame, bool json));

/* Once the reading is over. It is fatal if there was no good frame. Return: the exit status. */
int frames_status(struct frame_reader *reader);

/* Warn if the @input has ended before --count had its @wanted @results. */
void warn_of_shortfall(const char *input, u64 done, int wanted, const char *results);

#endif
