/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Finding the good frames in a core's stream, wherever it starts and ends.
 */
#ifndef LIBOPTO_FRAMES_H
#define LIBOPTO_FRAMES_H

#include <math.h>
#include <sys/types.h>

#include <opto/frame.h>

#include <lib/opto/vector/checksum.h>

#include "filekind.h"

/* So many lost frames of a kind are named one by one. */
#define MAX_FRAME_WARNINGS	20
#define STARTS_ANEW	"%s: the capture starts anew after frame %u"

/* The header of a stored frame of version 1 ends after 24 settings. */
#define V1_HEADER_BYTES	128

struct frame_reader;
struct iiodev;

/* A frame is valid until the next is read. */
struct frame {
	struct frame_reader *reader;
	struct opto_header header;
	/* Those settings that the frame's version lacks are 0. */
	u32 set[OPTO_NUM_SETTINGS];
	struct opto_trailer trailer;
	/* Since 1970, at its start */
	s64 time_ns;
	/* The whole frame; NULL if it has been left in its file, at @offset */
	const u8 *bytes;
	off_t offset;
	/* It is the first of a capture, which may have been joined to another. */
	bool is_first;
	/* The caller owes frames_confirm() for this frame. */
	bool unconfirmed;
};

/* A caller that reads every sample anyway can sum them on the way, and confirm the frame then. */
enum checksum_deferral {
	DEFER_NEVER,
	/* For a caller that acts on a header at once: only if it says nothing new */
	DEFER_IF_UNCHANGED,
	/* For a caller that can undo all that it makes of a frame */
	DEFER_ALWAYS,
};

struct frame_reader {
	struct context *ctx;
	const char *name;
	int sensor;
	/* Whether a frame's settings make sense; nothing else checks them */
	bool (*plausible)(const u32 *set);
	/* For the message about a file of another kind: what the command takes */
	const char *takes;
	enum checksum_deferral defer;
	/* The caller takes a frame in parts, so one in a regular file need not be in memory. */
	bool leave_in_file;

	/* Return: how many bytes it gave, or 0 at the end, or an error. */
	ssize_t (*fill)(struct frame_reader *reader, u8 *data, size_t size);
	/* For a file */
	int fd;
	bool owns_fd, is_regular;
	u8 head[FILE_HEAD_SIZE];
	size_t head_len;
	/* For a device: how much of its buffer has been taken */
	struct iiodev *dev;
	size_t used, available;
	/* The size of its frames */
	size_t frame_bytes;

	u8 *buffer;
	size_t start, end, size;
	/* A good frame of the present capture has come. */
	bool in_capture;
	u32 next_sequence;
	/* The last good frame's */
	u32 last_set[OPTO_NUM_SETTINGS];
	u64 good, damaged, missing, skipped_bytes;
};

/* "-" is standard input. */
int frames_open_file(struct frame_reader *reader, const char *name);

/* Drop what is buffered, and expect a new capture. The counts of frames go on. */
void frames_restart(struct frame_reader *reader);

/* Before the first frame. Return: 1 if the input starts with @mark, 0 if not, or as below. */
int frames_start_with(struct frame_reader *reader, const char *mark);

/*
 * Every loss is counted, and gives a caveat.
 * Return: 1, or 0 at the end, or an error. After -EAGAIN the caller can ask again.
 */
int frames_next(struct frame_reader *reader, struct frame *frame);

/*
 * Check an unconfirmed frame. The caller has summed any number of its first @samples.
 * Return: 1, or 0 if it is bad and has been counted as lost, or an error in reading its file.
 */
int frames_confirm(struct frame *frame, const struct checksum *samples);

/* Once the reading is over: it is an error if there was no good frame. */
int frames_finish(struct frame_reader *reader);

/* This leaves a device open. */
void frames_close(struct frame_reader *reader);

/* Return: @len bytes of @frame from @offset on, read into @spare if need be; NULL on error. */
const void *frame_part(const struct frame *frame, size_t offset, size_t len, void *spare);

/* @samples is as for frames_confirm(). Return: 1 if the checksum fits, 0 if not, or an error. */
int frame_checksum_fits(const struct frame *frame, const struct checksum *samples);

static inline u64 frames_lost(const struct frame_reader *reader)
{
	return reader->damaged + reader->missing;
}

/* For a device. Return: how much of the next frame has come, from 0 to 1. */
static inline double frames_arrived_share(const struct frame_reader *reader)
{
	return (double)(reader->end - reader->start) / reader->frame_bytes;
}

static inline size_t frame_samples_offset(const struct frame *frame)
{
	return frame->header.version == 1 ? V1_HEADER_BYTES : OPTO_HEADER_BYTES;
}

/* For a frame that is in memory */
static inline const u16 *frame_samples(const struct frame *frame)
{
	return (const u16 *)(frame->bytes + frame_samples_offset(frame));
}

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
