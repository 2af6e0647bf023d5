/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Dark and flat correction, from files that "linescan capture" wrote.
 */
#ifndef LINESCAN_CORRECTION_H
#define LINESCAN_CORRECTION_H

#include "recording.h"
#include "sensor.h"

/* The arrays go by pixel number. */
struct correction {
	bool active;
	int first, last;
	float dark[MLX75306_NUM_PIXELS + 1];
	float gain[MLX75306_NUM_PIXELS + 1];
	/* Pixels without response in the flat, for which their neighbours stand in */
	bool dead[MLX75306_NUM_PIXELS + 1];

	const char *dark_name;
	/* The dark file's integration; 0 if it does not tell, or once a mismatch is named */
	double dark_integration_us;
};

extern const struct opt correction_options[];

/* Load --dark and --flat: for a sensor's settings, or for a file's pixels @first to @last. */
void correction_load(struct correction *c, const struct mlx75306_settings *set);
void correction_load_window(struct correction *c, int first, int last);
/* Either file can be NULL. */
void correction_from_files(struct correction *c, const char *dark, const char *flat,
			   int first, int last);
/* Give a caveat if the dark file is not for @what, which was integrated for @us. */
void correction_check_integration(struct correction *c, const char *what, double us);

/* Whether a working pixel of the uncorrected @scan is at the ADC's limit */
bool correction_sees_saturation(const struct correction *c, const struct scan *scan);
void correction_apply(const struct correction *c, struct scan *scan);

/* The raw levels of a line from the sensor */
void scan_from_line(struct scan *scan, const struct line *line,
		    const struct mlx75306_settings *set);

#endif
