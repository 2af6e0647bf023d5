// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * filament [URI]
 *
 * Watch a filament for a second, and print its state and its widths five times.
 */

#include <stdio.h>

#include <libopto.h>

static int watch(struct opto *gauge)
{
	int ret;

	if (opto_set(gauge, "limits", "1.7mm,1.8mm") || opto_set_number(gauge, "interval", 0.2) ||
	    opto_set_number(gauge, "count", 5) || opto_start(gauge))
		return -1;

	while ((ret = opto_next(gauge, OPTO_FOREVER)) > 0) {
		const struct opto_reading *reading = opto_reading(gauge);

		printf("%s: %.1f to %.1f um\n", opto_state_name(reading->state), reading->min_um,
		       reading->max_um);
	}

	return ret;
}

int main(int argc, char **argv)
{
	struct opto *gauge = opto_new(OPTO_GAUGE);
	const char *warning;
	int failed;

	if (!gauge)
		return 1;

	failed = (argc > 1 && opto_set(gauge, "uri", argv[1])) || watch(gauge);
	while ((warning = opto_warning(gauge)))
		fprintf(stderr, "warning: %s\n", warning);
	if (failed)
		fprintf(stderr, "%s\n", opto_error(gauge));

	opto_free(gauge);

	return failed;
}
