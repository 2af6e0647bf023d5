/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Digits, small letters and a few signs, as dots.
 */
#ifndef CLI_FONT_H
#define CLI_FONT_H

#include <opto/types.h>

#define FONT_WIDTH	5
#define FONT_HEIGHT	8

/* Whether the character @c has a dot at @x from the left and @y from the top */
bool font_has_dot(char c, int x, int y);

#endif
