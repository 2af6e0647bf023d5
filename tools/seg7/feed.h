/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Lines from standard input, for the digits.
 *
 * A pipe does not tell whether its writer has finished or failed. One that closes as soon as it
 * has written, as echo does, has left a value to be shown. One that stays open is a live source,
 * and its last reading must not pass for the present one after it has gone.
 */
#ifndef SEG7_FEED_H
#define SEG7_FEED_H

#include <lib/cli/library.h>

#include "target.h"

extern const struct opt feed_options[];

/* Claim the display. There is one feed in a program. */
void feed_open(void);

/* Return: the next line, or NULL at the end of the input or on Ctrl-C. */
char *feed_next(void);
unsigned long feed_line_number(void);

/* For a line that cannot be shown, since the one before must not stay in its place */
void feed_show_dashes(void);

/* After a live source, this leaves dashes. So does a fatal error. */
void feed_close(void);

#endif
