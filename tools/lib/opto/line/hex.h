/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
#ifndef LIBOPTO_LINE_HEX_H
#define LIBOPTO_LINE_HEX_H

#include <opto/types.h>

/*
 * Read bytes in hex, run together or apart, with or without 0x; # starts a
 * comment. Return: how many there are, of which the first @size are stored;
 * or -1, with @bad pointing at the word that is not hex.
 */
int parse_hex(const char *text, u8 *bytes, size_t size, const char **bad);

#endif
