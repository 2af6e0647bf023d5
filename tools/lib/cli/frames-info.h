/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the two cameras' tools print of their frames.
 */
#ifndef CLI_FRAMES_INFO_H
#define CLI_FRAMES_INFO_H

#include <lib/opto/frames.h>

/* The start of a line, or of a JSON object, about @frame */
void frame_describe(const struct frame *frame, bool json);

/* A whole "info" command, around what one sensor has to say of a frame */
int frames_info(int argc, char **argv, struct frame_reader *reader,
		void (*describe)(const struct frame *frame, bool json));

/* Once the reading is over. It is fatal if there was no good frame. Return: the exit status. */
int frames_status(struct frame_reader *reader);

/* Warn if the @input has ended before --count had its @wanted @results. */
void warn_of_shortfall(const char *input, u64 done, int wanted, const char *results);

#endif
