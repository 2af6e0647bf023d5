/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Finding the good frames in a core's stream, wherever it starts and ends.
 */
#ifndef LIB_FRAMES_H
#define LIB_FRAMES_H

#include <math.h>

#include <opto/frame.h>

#include "filekind.h"

/* Valid until the next is read */
struct frame {
	const struct opto_header *header;
	/* Those settings that the frame's version lacks are 0. */
	u32 set[OPTO_NUM_SETTINGS];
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
/* Whether the open IIO device has a core of version 1.1, and a driver that knows it */
bool frames_device_is_extended(void);
/* It is fatal if the device is not extended; @what names the option that needs that. */
void frames_require_extended(const char *what);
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

/* A frame has a temperature as @millikelvin, or 0 for none. Return: NaN for none. */
static inline double frame_celsius(u32 millikelvin)
{
	return millikelvin ? millikelvin / 1e3 - 273.15 : NAN;
}

static inline double frame_seconds(const struct frame *frame, u64 ticks)
{
	return (double)ticks / frame->set[OPTO_SET_CLOCK_HZ];
}

#endif
