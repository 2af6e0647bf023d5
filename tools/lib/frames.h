/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Finding the good frames in a core's stream, wherever it starts and ends.
 */
#ifndef LIB_FRAMES_H
#define LIB_FRAMES_H

#include <opto/frame.h>

#include "filekind.h"

/* Valid until the next is read */
struct frame {
	const struct opto_header *header;
	const u32 *set;
	const u16 *samples;
	const struct opto_trailer *trailer;
	/* Since 1970, at its start */
	s64 time_ns;
};

struct frame_reader {
	const char *name;
	int sensor;
	/* Return: how many bytes it gave, or 0 at the end. */
	size_t (*fill)(struct frame_reader *reader, u8 *data, size_t size);
	/* Whether its settings make sense; nothing else checks them */
	bool (*plausible)(const u32 *set);
	/* For the message about a file of another kind: what the command takes */
	const char *takes;
	int fd;

	u64 good, damaged, missing, skipped_bytes;

	u8 *buffer;
	size_t start, end, size;
	u32 next_sequence;
	u8 head[FILE_HEAD_SIZE];
	size_t head_len;
};

/* "-" is standard input. */
void frames_open_file(struct frame_reader *reader, const char *name);
/* Start the open IIO device, whose frames may be up to @seconds apart; 0 for any time. */
void frames_open_device(struct frame_reader *reader, double seconds);
/* Every loss is counted, and named on standard error. Return: false at the end. */
bool frames_next(struct frame_reader *reader, struct frame *frame);
/* It is fatal if there was no good frame. Return: the exit status. */
int frames_close(struct frame_reader *reader);

/* The start of a line, or of a JSON object, about @frame */
void frame_describe(const struct frame *frame, bool json);

/* A whole "info" command, around what one sensor has to say of a frame */
int frames_info(int argc, char **argv, struct frame_reader *reader,
		void (*describe)(const struct frame *frame, bool json));

static inline double frame_seconds(const struct frame *frame, u64 ticks)
{
	return (double)ticks / frame->set[OPTO_SET_CLOCK_HZ];
}

#endif
