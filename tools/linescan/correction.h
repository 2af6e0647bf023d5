/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Dark and flat correction, from CSV files that "linescan capture" wrote.
 */
#ifndef LINESCAN_CORRECTION_H
#define LINESCAN_CORRECTION_H

#include "sensor.h"

/* A CSV file's last column has this name, and the format's version in each row. */
#define CSV_VERSION_COLUMN	"linescan_format"
#define CSV_VERSION		1

/* By pixel number */
struct correction {
	bool active;
	int first, last;
	float dark[MLX75306_NUM_PIXELS + 1];
	float gain[MLX75306_NUM_PIXELS + 1];
};

extern const struct opt correction_options[];

/* As those options say */
void correction_load(struct correction *c, const struct mlx75306_settings *set);
/* Either file can be NULL. */
void correction_from_files(struct correction *c, const char *dark, const char *flat,
			   int first, int last);
/* @values goes by pixel number, as @line does. */
void correction_apply(const struct correction *c, const struct line *line, float *values);

#endif
