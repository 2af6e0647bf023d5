/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Numbers as digits and as bars.
 */
#ifndef LIBOPTO_DISPLAY_FORMAT_H
#define LIBOPTO_DISPLAY_FORMAT_H

#include "display.h"

#define NUMBER_TEXT_SIZE	(2 * MAX_DIGITS)

/*
 * Fill exactly @digits, right-aligned, with as many of @decimals as fit. What
 * cannot fit is all upper bars, or lower ones if negative; a NaN is all dashes.
 */
void format_number(char *text, double value, int decimals, int digits);

/* Two strokes a digit, from the left, for a @fraction of 0 to 1 */
void format_bar(u8 *segments, double fraction, int digits);

#endif
