/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Pairs of flats and of darks over a sweep of exposures, each reduced to a few sums.
 */
#ifndef CCDCAM_SWEEP_H
#define CCDCAM_SWEEP_H

#include <lib/opto/ccd/gains.h>
#include <lib/opto/libopto.h>

#define MOST_PAIRS	2000
#define MOST_SIDE	65535
/* The places in a square of two by two pixels, which can have different colours */
#define PLACES		4
#define ALL_PLACES	(-1)

/* What all of a sweep's frames share */
struct layout {
	int width, height, outputs;
	struct layout_output {
		struct opto_area area;
		/* 0 for a whole image whose outputs are unknown */
		int letter;
	} output[CCD_OUTPUTS];
	int has_colours;
	/* Columns have been added or outputs scaled, so the figures are not the outputs' own. */
	int is_altered;
};

struct pair {
	double seconds;
	bool is_flat;
	/* By output and place: of both frames' pixels, and of their differences */
	struct pair_sums {
		double count, sum, difference, squares;
	} of[CCD_OUTPUTS][PLACES];
};

struct sweep {
	struct layout layout;
	struct pair pairs[MOST_PAIRS];
	int count;
	/* Of the frames that tell it */
	double least_celsius, most_celsius;
};

/* A pair's mean, and the variance of a pixel from one frame to the next; both in counts */
struct moments {
	double mean, variance;
};

void sweep_init(struct sweep *sweep);
struct pair *sweep_add_pair(struct sweep *sweep, double seconds, bool is_flat);
void sweep_note_temperature(struct sweep *sweep, double celsius);

/* Add the row @y of both frames. */
void pair_add_rows(struct pair *pair, const struct layout *layout, int y, const float *one,
		   const float *other);
struct moments pair_moments(const struct pair *pair, int output, int place);

/* Cameras round their times, and headers their numbers. */
bool is_same_exposure(double one, double other);

/* From FITS files */
void sweep_read(struct sweep *sweep, char **names, int count);

struct sweep_plan {
	/* Of the flats. With no @longest_s, the sweep ends a little beyond saturation. */
	int steps;
	double longest_s;
	/* 0 for no darks beyond the flats' exposures */
	double longest_dark_s;
	/* The name of a series of FITS files that keeps the frames, or NULL */
	const char *keep;
};

/* From the camera, which the user is asked to cover for the darks */
void sweep_take(struct sweep *sweep, const struct sweep_plan *plan);

#endif
