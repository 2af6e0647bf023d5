/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The lines that a lamp is said to have, from the option --lines.
 */
#ifndef LINESCAN_LAMPS_H
#define LINESCAN_LAMPS_H

#include <opto/types.h>

#define MOST_LAMP_LINES	32

struct lamp_line {
	double nm;
	/* How far the peak of a blend can be from @nm, as a standard deviation */
	double doubt_nm;
	/* Where the user has seen it; 0 if that is to be found */
	double pixel;
	/* A preset's line that is too faint, or too far out, for some spectrometers */
	bool is_optional;
	/* A preset's line that is among the brightest in every such lamp */
	bool is_bright;
};

struct lamp {
	/* By rising wavelength */
	struct lamp_line line[MOST_LAMP_LINES];
	int count;
};

/* @text has presets, wavelengths and PIXEL=WAVELENGTH, with commas between. An error is fatal. */
void lamp_parse(struct lamp *lamp, const char *text);

/*
 * Give the lines the blends that they have in a fluorescent lamp.
 * Return: whether it may be one, since two lines lie in the bands of its phosphors.
 */
bool lamp_assume_phosphors(struct lamp *lamp);

#endif
