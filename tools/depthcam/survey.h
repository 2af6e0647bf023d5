/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The captures of walls that a calibration is made from, sorted by their frequencies.
 */
#ifndef DEPTHCAM_SURVEY_H
#define DEPTHCAM_SURVEY_H

#include "wall-checks.h"

/* The walls that have been seen at one frequency */
struct frequency {
	struct wall walls[MAX_WALLS];
	int count;
	struct verdict verdict;
};

struct survey {
	struct frequency frequency[MAX_CALIBRATIONS];
	int count;
};

/* Read @count walls, of which only the names and the distances are @given. Return: exit status. */
int survey_load(struct survey *survey, const struct wall *given, int count);

#endif
