// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "units.h"

const struct quantity quantity_number = {
	"a number", (const struct unit[]) { { "", 1 }, { } },
};

const struct quantity quantity_time = {
	"a time such as 500us, 20ms or 1.5s",
	(const struct unit[]) {
		{ "s", 1 }, { "ms", 1 / 1e3 }, { "us", 1 / 1e6 }, { "ns", 1 / 1e9 },
		{ "\u00b5s", 1 / 1e6 }, { "\u03bcs", 1 / 1e6 }, { "min", 60 }, { "h", 3600 },
		{ "", 1 }, { }
	},
};

const struct quantity quantity_frequency = {
	"a frequency such as 30Hz, 500kHz or 20MHz",
	(const struct unit[]) {
		{ "MHz", 1e6 }, { "kHz", 1e3 }, { "Hz", 1 }, { "M", 1e6 }, { "k", 1e3 }, { "", 1 },
		{ }
	},
};

const struct quantity quantity_length = {
	"a length such as 750mm or 1.5m",
	(const struct unit[]) {
		{ "m", 1 }, { "mm", 0.001 }, { "um", 1 / 1e6 }, { "cm", 0.01 },
		{ "\u00b5m", 1 / 1e6 }, { "\u03bcm", 1 / 1e6 }, { "", 1 }, { }
	},
};

bool parse_quantity(const struct quantity *quantity, const char *text, double *value)
{
	char *end;
	double number = strtod(text, &end);

	if (end == text || !isfinite(number) || strcspn(text, "xX") < (size_t)(end - text))
		return false;

	end += strspn(end, " ");
	for (const struct unit *unit = quantity->units; unit->name; unit++) {
		if (!strcasecmp(end, unit->name)) {
			*value = number * unit->factor;
			return true;
		}
	}

	return false;
}

bool may_mark_thousands(const char *text, const char *mark)
{
	const char *first_digit = text + strspn(text, "+-");
	size_t before = mark - first_digit, after = strspn(mark + 1, "0123456789");

	return before >= 1 && before <= 3 && *first_digit != '0' && after == 3 && !mark[4];
}

const char *format_quantity(const struct quantity *quantity, double value, char *text)
{
	const struct unit *unit = quantity->units;

	while (value && fabs(value) < unit->factor && unit[1].name && unit[1].factor < unit->factor)
		unit++;

	snprintf(text, UNITS_TEXT_SIZE, "%.10g%s", value / unit->factor, unit->name);

	return text;
}
