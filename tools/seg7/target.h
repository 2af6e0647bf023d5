/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The display that the command line names. It stays open until the program ends.
 */
#ifndef SEG7_TARGET_H
#define SEG7_TARGET_H

#include <lib/cli/device.h>
#include <lib/cli/options.h>

extern const struct opt display_options[];

/* Return: what it has now, until the next call of the library. */
const struct opto_digits *open_display(void);

/* Give it a setting now. */
void set_display(const char *option, const char *value);

#endif
