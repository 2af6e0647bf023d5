/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Exposures of four phases, from the camera, a raw capture or a .npy file.
 */
#ifndef DEPTHCAM_SOURCE_H
#define DEPTHCAM_SOURCE_H

#include <lib/npy.h>
#include <lib/options.h>

#include "maths.h"
#include "raw.h"

/* The sum of some exposures that were taken alike */
struct phasors {
	struct window w;
	double hz, seconds, kelvin;
	int count;
	/* A cos p and A sin p; NaN once saturated */
	float *x, *y;
};

enum source_kind {
	/* The camera, or a raw capture */
	SOURCE_FRAMES,
	/* A .npy of taps or of I and Q, with the notes that "depthcam capture" adds */
	SOURCE_NOTED,
	/* A .npy of taps without them */
	SOURCE_BARE_TAPS,
	/* A .npy of tap differences, from any camera */
	SOURCE_DIFFERENCES,
};

struct source {
	const char *name;
	enum source_kind kind;
	struct frame_reader reader;

	struct npy_array npy;
	struct text_reader notes;
	size_t npy_next, npy_count;
	/* The frequencies from --frequency */
	double given_hz[2];
	int given_frequencies;
	/* The delays, and the weights that take samples at them to a phasor */
	double degrees[4], cosine[4], sine[4];
	bool default_phases;

	/* The exposure last read */
	struct exposure exposure;
	/* The samples of @exposure: in @planes if its settings are known, else in @values */
	u16 *planes;
	const float *values;
	bool warned_of_pattern;
};

/* Whether each exposure comes with the camera's settings, such as its window */
static inline bool source_has_settings(const struct source *s)
{
	return s->kind == SOURCE_FRAMES || s->kind == SOURCE_NOTED;
}

extern const struct opt source_options[];

/* @name is NULL for the camera. */
void source_open(struct source *s, const char *name);
bool source_next(struct source *s);
/* Add the exposure last read to @sum, which starts anew if its count is 0. */
void source_add(const struct source *s, struct phasors *sum);
/* Return: the exit status. */
int source_close(struct source *s);

#endif
