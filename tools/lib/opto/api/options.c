// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <argz.h>
#include <stdlib.h>

#include "options.h"

static const struct {
	enum opto_type type;
	const char *unit;
	size_t size;
} kinds[] = {
	[VALUE_FLAG] = { OPTO_FLAG, "", sizeof(bool) },
	[VALUE_STRING] = { OPTO_TEXT, "", sizeof(char *) },
	[VALUE_LIST] = { OPTO_TEXT, "", sizeof(struct string_list) },
	[VALUE_INTEGER] = { OPTO_INTEGER, "", sizeof(int) },
	[VALUE_CHOICE] = { OPTO_CHOICE, "", sizeof(int) },
	[VALUE_REAL] = { OPTO_REAL, "", sizeof(double) },
	[VALUE_SECONDS] = { OPTO_REAL, "s", sizeof(double) },
	[VALUE_HERTZ] = { OPTO_REAL, "Hz", sizeof(double) },
	[VALUE_METRES] = { OPTO_REAL, "m", sizeof(double) },
};

static struct opto_option describe(const struct setting *s, const struct setting_group *group)
{
	enum value_kind kind = s->numbers ? s->each : s->kind;

	return (struct opto_option) {
		.name = s->name,
		.help = s->help,
		.unit = kinds[kind].unit,
		.choices = s->choices,
		.min = s->min,
		.max = kind == VALUE_FLAG ? 1 : s->max,
		.type = kinds[kind].type,
		.most_values = kind == VALUE_LIST ? STRING_LIST_MAX : max(s->numbers, 1),
		.is_fixed = group->is_fixed,
		.letter = s->letter,
		.argument = s->arg,
		.group = group->name,
	};
}

void options_add(struct options *options, const struct setting_group *groups, void *config,
		 const void *defaults)
{
	for (const struct setting_group *group = groups; group->table; group++) {
		for (const struct setting *s = group->table; s->name; s++) {
			options->list[options->count++] = (struct option) {
				.about = describe(s, group),
				.setting = s,
				.group = group,
				.value = (u8 *)config + s->offset,
				.preset = (const u8 *)defaults + s->offset,
			};
		}
	}
}

void options_free(struct options *options)
{
	options_drop_staged(options);

	for_each_option(options)
		free(o->in_effect.texts);
}

struct option *options_find(struct options *options, const char *name)
{
	for_each_option(options)
		if (!strcmp(o->about.name, name))
			return o;

	return NULL;
}

bool option_needs_device(const struct option *o)
{
	return o->group->for_device && strcmp(o->about.name, o->group->except ?: "");
}

static int parse(struct context *ctx, const struct option *o, const char *text, void *value)
{
	char label[64];

	snprintf(label, sizeof(label), "--%s", o->about.name);

	return value_parse(ctx, label, o->setting, text, value);
}

static void restage(struct option *o, struct given texts, bool is_staged)
{
	free(o->staged.texts);
	o->staged = texts;
	o->is_staged = is_staged;
}

int option_stage(struct context *ctx, struct option *o, const char *text)
{
	const struct given *last = o->is_staged ? &o->staged : &o->in_effect;
	size_t kept = o->setting->kind == VALUE_LIST ? last->len : 0;
	struct given given = { };
	union {
		struct string_list list;
		double real;
	} trial;
	int ret;

	trial.list.count = argz_count(last->texts, kept);
	ret = parse(ctx, o, text, &trial);
	if (ret)
		return ret;

	if ((kept && argz_append(&given.texts, &given.len, last->texts, kept)) ||
	    argz_add(&given.texts, &given.len, text ?: "1")) {
		free(given.texts);
		return ctx_no_memory(ctx);
	}

	restage(o, given, true);

	return 0;
}

void option_stage_default(struct option *o)
{
	restage(o, (struct given) { }, true);
}

static void swap_one(struct context *ctx, struct option *o)
{
	struct given given = o->staged;
	const char *text = NULL;

	o->staged = o->in_effect;
	o->in_effect = given;

	/* Each text has passed this when it was staged. */
	memcpy(o->value, o->preset, kinds[o->setting->kind].size);
	while ((text = argz_next(given.texts, given.len, text)))
		parse(ctx, o, text, o->value);
}

void options_swap(struct context *ctx, struct options *options)
{
	for_each_option(options)
		if (o->is_staged)
			swap_one(ctx, o);
}

void options_drop_staged(struct options *options)
{
	for_each_option(options)
		restage(o, (struct given) { }, false);
}

/* Return: whether the configuration has a @number for it. One that means "none" is out of range. */
static bool configured_number(const struct option *o, double *number)
{
	switch (o->setting->kind) {
	case VALUE_STRING:
	case VALUE_LIST:
		return false;
	case VALUE_FLAG:
		*number = *(bool *)o->value;
		break;
	case VALUE_INTEGER:
	case VALUE_CHOICE:
		*number = *(int *)o->value;
		break;
	default:
		*number = *(double *)o->value;
	}

	return o->in_effect.texts || *number >= o->about.min;
}

void options_assume_taken(struct options *options, bool has_device)
{
	for_each_option(options)
		o->num_taken = (has_device || !option_needs_device(o)) &&
			       configured_number(o, o->taken);
}

void options_took(struct options *options, const char *name, const double *values, int count)
{
	struct option *o = options_find(options, name);

	memcpy(o->taken, values, count * sizeof(*values));
	o->num_taken = count;
}
