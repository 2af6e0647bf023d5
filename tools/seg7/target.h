/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The display that the command line names. It stays open until the program ends.
 */
#ifndef SEG7_TARGET_H
#define SEG7_TARGET_H

#include <lib/cli/library.h>
#include <lib/cli/options.h>
#include <lib/opto/display/format.h>

extern const struct opt display_options[];

struct display *open_display(void);

/* The same, but it is fatal if another program keeps the digits up to date. */
struct display *open_digits(void);

#endif
