/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The data sheet's tests, on whole arrays of counts.
 */
#ifndef CCDCAM_SURVEY_H
#define CCDCAM_SURVEY_H

#include <lib/opto/ccd/defects.h>

struct survey {
	/* Set by the caller */
	double mv_per_count;
	bool hot;
	int filter;

	/* Of a colour sensor, the worst colour's; the signal is the brightest one's. */
	double dsnu_mvpp, signal_mv, global_rms, global_pp, center_rms;
	struct defect_map major;
	size_t minor_bright, flat_bright;
	size_t major_bright, major_dark, column_pixels;
	int clusters, columns, largest_cluster, widest_cluster, crowded;
};

/* In this order. Each returns NULL, or why the frame is unusable. */
const char *survey_dark(struct survey *s, const float *pixels);
const char *survey_flat(struct survey *s, const float *pixels);
void survey_groups(struct survey *s);

/* Return: 1, 2, or 0 for none. Unless it is 1, @why has the reason. */
int survey_grade(const struct survey *s, char *why, size_t size);

/* The temperature whose limits apply */
static inline int survey_celsius(bool hot)
{
	return hot ? 40 : 27;
}

#endif
