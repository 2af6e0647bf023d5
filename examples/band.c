// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * band [URI]
 *
 * Expose a band in the middle of a CCD, and print each row's mean above the black level.
 */

#include <stdio.h>

#include <libopto.h>

#define MOST_COLUMNS	6644

static int print_rows(struct opto *camera)
{
	const struct opto_image *image = opto_image(camera);
	float row[MOST_COLUMNS];

	for (int y = 0; y < image->height; y++) {
		double sum = 0;

		if (opto_copy_rows(camera, y, 1, row, sizeof(row)))
			return -1;

		for (int x = 0; x < image->width; x++)
			sum += row[x];
		printf("row %d: %.0f\n", image->first_row + y, sum / image->width);
	}

	return 0;
}

static int expose(struct opto *camera)
{
	if (opto_set(camera, "rows", "2224-2227") || opto_set(camera, "exposure", "5ms"))
		return -1;

	/* Without their black level, the pixels are floats. */
	if (opto_set(camera, "black", NULL))
		return -1;

	return opto_snap(camera, OPTO_FOREVER) == 1 ? print_rows(camera) : -1;
}

int main(int argc, char **argv)
{
	struct opto *camera = opto_new(OPTO_CCD_CAMERA);
	const char *warning;
	int failed;

	if (!camera)
		return 1;

	failed = (argc > 1 && opto_set(camera, "uri", argv[1])) || expose(camera);
	while ((warning = opto_warning(camera)))
		fprintf(stderr, "warning: %s\n", warning);
	if (failed)
		fprintf(stderr, "%s\n", opto_error(camera));

	opto_free(camera);

	return failed;
}
