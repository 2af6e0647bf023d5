/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Numbers with units, as people type them.
 */
#ifndef LIBOPTO_UNITS_H
#define LIBOPTO_UNITS_H

#include <opto/types.h>

#define UNITS_TEXT_SIZE	32

struct unit {
	const char *name;
	double factor;
};

struct quantity {
	const char *example;
	/* Largest first, then other spellings; ends with an empty entry */
	const struct unit *units;
};

extern const struct quantity quantity_number, quantity_time, quantity_frequency, quantity_length;

/* A finite decimal number, then a unit. Without one, it is in the SI unit. */
bool parse_quantity(const struct quantity *quantity, const char *text, double *value);

/* Whether the point or comma at @mark in the number @text may as well mark thousands */
bool may_mark_thousands(const char *text, const char *mark);

/* Return: @text, of UNITS_TEXT_SIZE bytes. */
const char *format_quantity(const struct quantity *quantity, double value, char *text);

#endif
