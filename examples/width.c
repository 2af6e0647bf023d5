// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * width [URI]
 *
 * Print the width of the shadow on a line sensor, ten times a second for a second.
 */

#include <stdio.h>

#include <libopto.h>

static int measure(struct opto *sensor)
{
	int ret;

	if (opto_set_number(sensor, "rate", 10) || opto_set_number(sensor, "count", 10))
		return -1;

	if (opto_start(sensor))
		return -1;

	while ((ret = opto_next(sensor, OPTO_FOREVER)) > 0) {
		const struct opto_shadow *shadow = opto_shadow(sensor);

		if (shadow->remark)
			printf("%s\n", shadow->remark);
		else
			printf("%.1f um\n", shadow->width_um);
	}

	return ret;
}

int main(int argc, char **argv)
{
	struct opto *sensor = opto_new(OPTO_LINE_SENSOR);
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
