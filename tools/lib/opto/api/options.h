/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A handle's options: what the program has given, what is in effect, and what the device has
 * made of that. Each keeps at most two texts, however often it is set.
 */
#ifndef LIBOPTO_API_OPTIONS_H
#define LIBOPTO_API_OPTIONS_H

#include <lib/opto/base/settings.h>

/* No kind of sensor has more. */
#define MAX_OPTIONS	32

struct setting_group {
	const char *name;
	const struct setting *table;
	/* These settings reach the device or set it up, so a stored capture has no use for them. */
	bool for_device;
	/* The name of one among them that applies to a stored capture too, or NULL */
	const char *except;
	/* They say what to open. */
	bool is_fixed;
	/* No kind of sensor needs to hear of them. */
	bool is_for_handle;
};

/* Texts one after another, as <argz.h> has them. With none, the option has its default. */
struct given {
	char *texts;
	size_t len;
};

struct option {
	struct opto_option about;
	const struct setting *setting;
	const struct setting_group *group;
	/* Its place in a configuration, and the same in that configuration's defaults */
	void *value;
	const void *preset;

	/* @value is made from @in_effect, and can point into that. */
	struct given in_effect, staged;
	bool is_staged;

	double taken[OPTO_MOST_NUMBERS];
	int num_taken;
};

struct options {
	struct option list[MAX_OPTIONS + 1];
	int count;
};

/* Declares o. The list always has a spare entry, with no setting. */
#define for_each_option(options) \
	for (struct option *o = (options)->list; o->setting; o++)

/* The @groups end with an empty entry. Their values are in @config, which has the @defaults. */
void options_add(struct options *options, const struct setting_group *groups, void *config,
		 const void *defaults);
void options_free(struct options *options);

/* Return: NULL if there is none. */
struct option *options_find(struct options *options, const char *name);

/* Whether a stored capture has no use for it */
bool option_needs_device(const struct option *o);

/* Check @text, and keep it for the next options_swap(). A flag takes NULL as true. */
int option_stage(struct context *ctx, struct option *o, const char *text);
void option_stage_default(struct option *o);

/* Put what is staged into effect, and stage what it replaces. A second call undoes that. */
void options_swap(struct context *ctx, struct options *options);
void options_drop_staged(struct options *options);

/* Take each option to be as its configuration has it, until options_took() knows better. */
void options_assume_taken(struct options *options, bool has_device);
void options_took(struct options *options, const char *name, const double *values, int count);

#endif
