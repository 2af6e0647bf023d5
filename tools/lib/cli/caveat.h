/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Reasons to doubt a result. Each goes to standard error, and into the JSON
 * object of the result that it concerns.
 */
#ifndef CLI_CAVEAT_H
#define CLI_CAVEAT_H

#include <lib/opto/libopto.h>
#include <opto/types.h>

#define CAVEAT_SIZE	1024

__printf(1, 2) void caveat(const char *fmt, ...);
/* For a caveat that holds again, and that standard error already has */
void caveat_repeat(const char *text);
/* Standard error gets the constant @text the first time only, and JSON every time. */
void caveat_once(const char *text);

/* Print a warning of the library's. A loss or a doubt is a caveat. */
void pass_on_warning(enum opto_warning_code code, const char *text);

/* Make the caveats so far hold for every result, and not only for the next. */
void caveats_keep(void);
/* Forget the caveats that were about the last result alone. */
void caveats_expire(void);
/* Return: the caveat numbered @index, from 0, or NULL after the last. */
const char *caveat_at(unsigned int index);

#endif
