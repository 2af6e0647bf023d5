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

	struct iiodev *dev;
	struct frame_reader reader;
	struct frame frame;
	/* Of each phase of that frame, as far as its strips have been taken */
	struct checksum checksums[MLX75024_PHASES];

	struct depth_array array;

	/* The exposure last read */
	struct exposure exposure;
	bool warned_of_pattern;
};

/* @name is NULL for the camera. The caller closes @s whatever comes of it. */
int source_open(struct context *ctx, struct source *s, const struct depth_config *config,
		const char *name);

/*
 * Move to the next exposure. The caller then takes all of its strips in order, or none, and
 * calls source_confirm(). Return: 1, or 0 at the end, or an error.
 */
int source_next(struct source *s);

/* Return: how many pixels @out now has, with any padding marked as saturated. */
size_t source_take_strip(struct source *s, size_t strip, struct phasor_strip *out);

/* Return: whether the exposure arrived right. If not, it has been counted as lost. */
bool source_confirm(struct source *s);

/* Once the reading is over: it is an error if there was no exposure. */
int source_finish(struct source *s);

/* Return: as iiodev_close(). */
int source_close(struct source *s);

/* Whether each exposure comes with the camera's settings, such as its window */
static inline bool source_has_settings(const struct source *s)
{
	return s->kind == SOURCE_FRAMES || s->kind == SOURCE_NOTED;
}

static inline size_t window_strips(const struct window *w)
{
	return DIV_ROUND_UP(window_pixels(w), STRIP_PIXELS);
}

#endif
