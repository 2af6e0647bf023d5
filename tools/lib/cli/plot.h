/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Curves over labelled axes, as a PNG file.
 */
#ifndef CLI_PLOT_H
#define CLI_PLOT_H

#include "outfile.h"

#define PLOT_MOST_CURVES	5

#define PLOT_BLUE	0x1f5fbf
#define PLOT_PALE_BLUE	0x9fc3ef
#define PLOT_RED	0xd03030
#define PLOT_GREEN	0x209040
#define PLOT_ORANGE	0xe89010

struct plot {
	/* In small letters, as in "time (s)" */
	const char *x_label, *y_label;
	const double *x;
	int points;
	/* The later ones lie on top. One with no @y is left out, and a NaN leaves a gap. */
	struct plot_curve {
		const double *y;
		u32 rgb;
		/* If set: in place of the plot's own, and its name in a legend */
		const double *x;
		const char *name;
	} curve[PLOT_MOST_CURVES];
};

/* The caller then commits the file. */
void plot_write(const struct plot *plot, struct outfile *out);

#endif
