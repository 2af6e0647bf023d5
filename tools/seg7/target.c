// SPDX-License-Identifier: GPL-2.0-only

#include "target.h"

const struct opt display_options[] = {
	{ .device_group = "connection" },
	{ }
};

const struct opto_digits *open_display(void)
{
	const struct opto_digits *digits = opto_digits(device());

	checked(digits ? 0 : -EIO);

	return digits;
}

void set_display(const char *option, const char *value)
{
	device_set(option, value);
	device_open(NULL);
}
