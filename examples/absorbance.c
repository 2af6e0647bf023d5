// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * absorbance [URI]
 *
 * Print a sample's absorbance at each wavelength. This needs scale.cal, dark.csv and reference.csv.
 */

#include <stdio.h>

#include <libopto.h>

static int measure(struct opto *sensor)
{
	const struct opto_spectrum *s;

	if (opto_set(sensor, "wavelengths", "scale.cal") || opto_set(sensor, "dark", "dark.csv") ||
	    opto_set(sensor, "reference", "reference.csv"))
		return -1;

	if (opto_snap(sensor, OPTO_FOREVER) <= 0)
		return -1;

	s = opto_spectrum(sensor);
	for (int i = 0; i < s->pixels; i++)
		if (!s->status[i])
			printf("%.1f nm: %.3f\n", s->wavelength_nm[i], s->absorbance[i]);

	return 0;
}

int main(int argc, char **argv)
{
	struct opto *sensor = opto_new(OPTO_SPECTROMETER);
	const char *warning;
	int failed;

	if (!sensor)
		return 1;

	failed = (argc > 1 && opto_set(sensor, "uri", argv[1])) || measure(sensor);
	while ((warning = opto_warning(sensor)))
		fprintf(stderr, "warning: %s\n", warning);
	if (failed)
		fprintf(stderr, "%s\n", opto_error(sensor));

	opto_free(sensor);

	return failed;
}
