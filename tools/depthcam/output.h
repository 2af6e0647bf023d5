/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Where "depthcam depth" writes its pictures.
 */
#ifndef DEPTHCAM_OUTPUT_H
#define DEPTHCAM_OUTPUT_H

#include <lib/cli/npy-recorder.h>
#include <lib/cli/series.h>

#include "bag.h"
#include "colour.h"

enum content {
	CONTENT_DISTANCE,
	CONTENT_AMPLITUDE,
	CONTENT_STATUS,
	CONTENT_NOISE,
	CONTENT_PREVIEW,
	CONTENTS
};

enum format {
	FORMAT_NPY,
	FORMAT_PNG,
	FORMAT_PLY,
	FORMAT_BAG,
	/* Little-endian values, with no header */
	FORMAT_BARE,
};

/* It must last until the program ends. */
struct output {
	/* "-" for standard output */
	const char *name;
	enum content content;
	enum format format;
	/* Each picture gets a file of its own. */
	bool numbered;
	/* Where the pictures go: a .png or .ply is a series, if only of one file. */
	union {
		struct series series;
		/* Standard output uses only the base. */
		struct npy_recorder recorder;
		struct bag bag;
	};
	/* The pictures that it has been offered */
	u64 pictures;
	/* The series' next file */
	struct outfile *file;
	/* For previews: the first picture's, so that a colour keeps its meaning */
	struct colour_scale scale;
};

/* Take the format from the name. It is fatal if that does not suit the content. */
void output_choose_format(struct output *o);

bool output_is_stdout(const struct output *o);
bool output_is_bag(const struct output *o);
/* Whether a file of its format holds one picture alone */
bool output_can_be_numbered(const struct output *o);

/* Whether it takes every picture, and not only the first */
bool output_takes_series(const struct output *o);
bool output_has_amplitudes(const struct output *o);

/* Whether it is for following a camera, with no end in sight */
bool output_is_live(const struct output *o);

/* Open all outputs before the first is begun, since their numbers go together. */
void output_open(struct output *o);
void output_begin(struct output *o);
void output_write(struct output *o, const struct opto_depth *picture);
void output_finish(struct output *o);

#endif
