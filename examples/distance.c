// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * distance [URI]
 *
 * Print the distance at the middle of a depth camera, from one fresh picture.
 */

#include <stdio.h>

#include <libopto.h>

static int measure(struct opto *camera)
{
	const double middle[] = { 144, 116, 32, 8 };
	const struct opto_depth *depth;

	if (opto_set_numbers(camera, "window", middle, 4))
		return -1;

	if (opto_snap(camera, OPTO_FOREVER) != 1)
		return -1;

	/* An invalid pixel has 0, and depth->status tells why. */
	depth = opto_depth(camera);
	printf("%d mm\n", depth->mm[depth->height / 2 * depth->width + depth->width / 2]);

	return 0;
}

int main(int argc, char **argv)
{
	struct opto *camera = opto_new(OPTO_DEPTH_CAMERA);
	const char *warning;
	int failed;

	if (!camera)
		return 1;

	failed = (argc > 1 && opto_set(camera, "uri", argv[1])) || measure(camera);
	while ((warning = opto_warning(camera)))
		fprintf(stderr, "warning: %s\n", warning);
	if (failed)
		fprintf(stderr, "%s\n", opto_error(camera));

	opto_free(camera);

	return failed;
}
