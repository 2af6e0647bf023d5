/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The KAI-29050 as an observatory sees it: one exposure at a time, of a part of the active area,
 * with its outputs on one pedestal. A function that fails leaves the cause in the camera's error.
 */
#ifndef INDI_OPTO_CAMERA_H
#define INDI_OPTO_CAMERA_H

#include <stdbool.h>

#include <lib/opto/libopto.h>

#define CAMERA_WIDTH		6576
#define CAMERA_HEIGHT		4384
#define CAMERA_SHORTEST_S	0.000031
#define CAMERA_LONGEST_S	3600
#define CAMERA_MOST_BINNING	4

struct camera {
	/* NULL while it is closed */
	struct opto *handle;
	char error[1024];
	void (*warn)(void *data, const char *text);
	void *warn_data;

	/* What the last opening has found. The pattern is that of the whole area, or empty. */
	double pitch_um, celsius;
	char bayer_pattern[5];

	/* Frames that had been lost before this exposure */
	uint64_t lost;
};

/* Each can be empty. */
struct camera_address {
	const char *uri, *device, *gains;
};

/* In the active area, and unbinned. What does not fill a bin is left out. */
struct camera_frame {
	int x, y, width, height, binning;
};

/* This raises the supplies, which stay up until the camera is closed or this program ends. */
bool camera_open(struct camera *c, struct camera_address address);
void camera_close(struct camera *c);

/* These two return after a moment: 1 once the handle has the image, 0 until then, or -1. */
int camera_expose(struct camera *c, struct camera_frame frame, double seconds);
int camera_wait(struct camera *c);

bool camera_abort(struct camera *c);
bool camera_copy_image(struct camera *c, void *pixels, size_t size);

/* Between exposures. This also tells whether the board is still there. */
bool camera_read_temperature(struct camera *c);

/* Give @pattern the colours of the first pixels of @frame; none if it has no Bayer pattern. */
void camera_pattern_at(const char *whole, struct camera_frame frame, char pattern[5]);

#endif
