/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Command-line options from a table, which also gives the --help text.
 */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <lib/opto/base/settings.h>

/*
 * A table ends with an empty entry. Exactly one destination is set in each
 * other entry, and is left alone unless the option is given.
 */
struct opt {
	const char *name;
	char letter;
	const char *arg;
	const char *help;

	bool *flag;
	const char **string;
	struct string_list *list;
	int *integer;
	double *real;
	double *seconds;
	double *hertz;
	double *metres;
	/* The index in @choices, which ends with NULL */
	int *choice;
	/* Another table to include */
	const struct opt *group;
	/* A group of the handle's options to include, by its name in struct opto_option */
	const char *device_group;

	double min, max;
	const char * const *choices;
};

struct usage {
	const char *operands;
	int min_operands, max_operands;
	const char *description;
};

/* Return: the number of operands, which are moved to the start of @argv. */
int parse_options(int argc, char **argv, const struct usage *usage, const struct opt *options);

/* After parse_options(): whether the option with this long @name was given */
bool option_given(const char *name);
/* Return: the last value that it was given; NULL for none, or for a flag. */
const char *option_text(const char *name);

/* Store @text as @opt says, or leave with a usage error that names @label. */
void parse_value(const char *label, const struct opt *opt, const char *text);
/* The same for up to @size values with commas between, into an array. Return: how many. */
int parse_values(const char *label, const struct opt *opt, const char *text, int size);

#endif
