// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * sweep [URI]
 *
 * Change a line sensor's integration time step by step, and print the mean of 50 lines for each.
 */

#include <stdio.h>

#include <libopto.h>

static double mean_level(const struct opto_block *block)
{
	int levels = block->lines * block->pixels;
	double sum = 0;

	for (int i = 0; i < levels; i++)
		sum += block->levels[i];

	return sum / levels;
}

static int sweep(struct opto *sensor)
{
	if (opto_start(sensor))
		return -1;

	for (int us = 100; us <= 400; us += 100) {
		if (opto_set_number(sensor, "integration", us / 1e6))
			return -1;
		if (opto_next_block(sensor, 50, OPTO_FOREVER) != 1)
			return -1;

		printf("%.0f us: %.1f\n", opto_get_number(sensor, "integration") * 1e6,
		       mean_level(opto_block(sensor)));
	}

	return 0;
}

int main(int argc, char **argv)
{
	struct opto *sensor = opto_new(OPTO_LINE_SENSOR);
	const char *warning;
	int failed;

	if (!sensor)
		return 1;

	failed = (argc > 1 && opto_set(sensor, "uri", argv[1])) || sweep(sensor);
	while ((warning = opto_warning(sensor)))
		fprintf(stderr, "warning: %s\n", warning);
	if (failed)
		fprintf(stderr, "%s\n", opto_error(sensor));

	opto_free(sensor);

	return failed;
}
