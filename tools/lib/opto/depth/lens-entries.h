/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The entries of a lens file in YAML or JSON, found by name and flattened to their numbers.
 */
#ifndef LIBOPTO_DEPTH_LENS_ENTRIES_H
#define LIBOPTO_DEPTH_LENS_ENTRIES_H

#include <lib/opto/base/context.h>

#define LENS_WORD_SIZE		32
#define LENS_MAX_NUMBERS	16
#define LENS_MAX_CAMERAS	8

enum lens_entry_name {
	LENS_MATRIX,
	/* A matrix that can also go column by column, as Open3D's does */
	LENS_INTRINSIC_MATRIX,
	/* Kalibr's FX, FY, CX and CY */
	LENS_INTRINSICS,
	LENS_DISTORTION,
	LENS_MODEL,
	LENS_CAMERA_MODEL,
	LENS_FISHEYE,
	LENS_WIDTH,
	LENS_HEIGHT,
	/* Width and height together */
	LENS_SIZE,
	LENS_ENTRIES
};

struct lens_entry {
	/* The line where the entry starts; 0 if the file lacks it */
	size_t line;
	unsigned int count;
	double number[LENS_MAX_NUMBERS];
	/* The first value that is no number */
	char word[LENS_WORD_SIZE];
};

struct lens_camera {
	struct lens_entry entry[LENS_ENTRIES];
	/*
	 * The first unknown entry whose name is that of coefficients, and the first that has as
	 * many numbers as a distortion. Each has its name as its word.
	 */
	struct lens_entry named_stray, counted_stray;
};

/* The first camera has the entries that lie outside the sections of a chain, cam0 and so on. */
struct lens_entries {
	int cameras;
	struct lens_camera camera[LENS_MAX_CAMERAS + 1];
};

int lens_entries_read(struct context *ctx, struct lens_entries *entries, const char *name);

#endif
