/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Exposures of four phases, from the camera, a raw capture or a .npy file.
 */
#ifndef LIBOPTO_DEPTH_SOURCE_H
#define LIBOPTO_DEPTH_SOURCE_H

#include "array.h"

enum source_kind {
	/* The camera, or a raw capture */
	SOURCE_FRAMES,
	/* A .npy of taps or of I and Q, with the notes that "depthcam capture" adds */
	SOURCE_NOTED,
	/* A .npy of taps without them, or of I and Q that has lost them */
	SOURCE_BARE_TAPS,
	/* A .npy of tap differences, from any camera */
	SOURCE_DIFFERENCES,
};

struct source {
	struct context *ctx;
	const struct depth_config *config;
	const struct vector_ops *vector;
	const char *name;
	enum source_kind kind;
	/* It is read as frames, but nothing of it has been seen yet. */
	bool may_be_array;

	/* The caller connects the reader to the camera. */
	bool is_live;
	struct frame_reader reader;
	struct frame frame;
	u32 last_set[OPTO_NUM_SETTINGS];
	/* Of each phase of that frame, as far as its strips have been taken */
	struct checksum checksums[MLX75024_PHASES];

	struct depth_array array;

	/* The exposure last read */
	struct exposure exposure;
	/* It does not go with the one before: a capture or its settings have changed. */
	bool starts_anew;
	/* The exposures whose light the core has cut: in all, and since the last good one */
	u64 unlit, unlit_in_a_row;
	bool warned_of_pattern;

	/* For frames, which have the core's delays */
	struct phase_weights weights;
};

/* What an exposure has of one pixel, times source_scale() */
struct pixel_values {
	/* The taps' difference in each phase, or I and Q */
	float value[MLX75024_PHASES];
	/* As in struct phasor_strip */
	float headroom;
};

/* @name is NULL for the camera. The caller closes @s whatever comes. */
int source_open(struct context *ctx, struct source *s, const struct depth_config *config,
		const char *name);

/*
 * Move to the next exposure. The caller then takes all of its strips in order, or none, and
 * calls source_confirm(). Return: 1, or 0 at the end, or an error.
 */
int source_next(struct source *s);

/* Return: how many pixels @out now has, with any padding marked as saturated. */
size_t source_take_strip(struct source *s, size_t strip, struct phasor_strip *out);

/* Look at a group of @count pixels, which starts at a multiple of VECTOR_PIXELS. */
void source_peek(const struct source *s, size_t first, int count, struct pixel_values *out);

/* Return: whether the exposure arrived right. If not, it has been counted as lost. */
bool source_confirm(struct source *s);

/* Once the reading is over: it is an error if there was no exposure. */
int source_finish(struct source *s);

void source_close(struct source *s);

/* Whether each exposure comes with the camera's settings, such as its window */
static inline bool source_has_settings(const struct source *s)
{
	return s->kind == SOURCE_FRAMES || s->kind == SOURCE_NOTED;
}

static inline const struct phase_weights *source_weights(const struct source *s)
{
	return s->kind == SOURCE_FRAMES ? &s->weights : &s->array.weights;
}

/* What brings the values to the size of an ADC's counts */
static inline float source_scale(const struct source *s)
{
	return s->kind == SOURCE_FRAMES ? 1 : s->array.scale;
}

/* Return: the exposures so far that were damaged or missing, or had their light cut. */
static inline u64 source_lost(const struct source *s)
{
	return frames_lost(&s->reader) + s->array.missing + s->unlit;
}

static inline size_t window_strips(const struct window *w)
{
	return DIV_ROUND_UP(window_pixels(w), STRIP_PIXELS);
}

#endif
