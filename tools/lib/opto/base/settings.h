/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Options as text. A program gets these tables through opto_option(), so the tools and Python
 * have the same names, units and limits.
 */
#ifndef LIBOPTO_SETTINGS_H
#define LIBOPTO_SETTINGS_H

#include "context.h"

#define STRING_LIST_MAX		64
#define CHOICES_TEXT_SIZE	256
/* The default of a number or a choice where it matters that none was given */
#define SETTING_UNSET		(-1)

/* The values of a repeated option */
struct string_list {
	const char *item[STRING_LIST_MAX];
	unsigned int count;
};

enum value_kind {
	/* A bool */
	VALUE_FLAG,
	/* A pointer to the text itself, and a struct string_list of such */
	VALUE_STRING,
	VALUE_LIST,
	/* An int: the number, or the index among the choices */
	VALUE_INTEGER,
	VALUE_CHOICE,
	/* A double, in the SI unit */
	VALUE_REAL,
	VALUE_SECONDS,
	VALUE_HERTZ,
	VALUE_METRES,
};

/* A table of these ends with an empty entry. */
struct setting {
	const char *name;
	/* For the command line and its --help */
	char letter;
	const char *arg, *help;

	enum value_kind kind;
	/* The value's place in its chip's configuration */
	size_t offset;
	double min, max;
	/* The list ends with NULL. */
	const char * const *choices;
	/* A VALUE_STRING can be up to so many numbers, of that kind, which its user parses. */
	int numbers;
	enum value_kind each;
};

/* The choices of a switch that can also be left as it is: "off", "on" and NULL */
extern const char * const switch_names[];

/* Store @text at @value, as @rule says. An error names @label. A flag takes NULL as true. */
int value_parse(struct context *ctx, const char *label, const struct setting *rule,
		const char *text, void *value);

/* Store up to @size numbers with commas between in the array @values. Return: how many. */
int value_parse_list(struct context *ctx, const char *label, const struct setting *rule,
		     const char *text, void *values, int size);

/* Return: whether @text is a rising range such as "10-20", within @lowest to @highest. */
bool parse_range(const char *text, int lowest, int highest, int *first, int *last);

/* Return: @text, which now has the @choices with commas between. */
const char *list_choices(const char * const *choices, char text[CHOICES_TEXT_SIZE]);

#endif
