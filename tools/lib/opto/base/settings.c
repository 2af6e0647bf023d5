// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>
#include <stdlib.h>

#include "settings.h"
#include "units.h"

const char * const switch_names[] = { "off", "on", NULL };

const char *list_choices(const char * const *choices, char text[CHOICES_TEXT_SIZE])
{
	size_t len = 0;

	for (; *choices && len < CHOICES_TEXT_SIZE; choices++)
		len += snprintf(text + len, CHOICES_TEXT_SIZE - len, "%s%s", len ? ", " : "",
				*choices);

	return text;
}

static int parse_choice(struct context *ctx, const char *label, const char * const *choices,
			const char *text, int *index)
{
	char names[CHOICES_TEXT_SIZE];

	for (int i = 0; choices[i]; i++) {
		if (!strcasecmp(text, choices[i])) {
			*index = i;
			return 0;
		}
	}

	return ctx_bad_option(ctx, "%s: '%s' is not one of %s", label, text,
			      list_choices(choices, names));
}

static int parse_flag(struct context *ctx, const char *label, const char *text, bool *flag)
{
	static const char * const states[] = { "0", "1", "false", "true", NULL };
	int index = 0, ret;

	ret = parse_choice(ctx, label, states, text ?: "1", &index);
	if (ret)
		return ret;

	*flag = index % 2;

	return 0;
}

static int add_to_list(struct context *ctx, const char *label, const char *text,
		       struct string_list *list)
{
	if (list->count == STRING_LIST_MAX)
		return ctx_bad_option(ctx, "%s: given more than %d times", label, STRING_LIST_MAX);

	list->item[list->count++] = text;

	return 0;
}

static int parse_real(struct context *ctx, const char *label, const struct setting *rule,
		      const struct quantity *quantity, const char *text, double *result)
{
	/* These allow for the rounding of a limit that was typed in another unit. */
	double lowest = rule->min - fabs(rule->min) / 1e12;
	double highest = rule->max + fabs(rule->max) / 1e12;
	char min_text[UNITS_TEXT_SIZE], max_text[UNITS_TEXT_SIZE];
	double value;

	if (!parse_quantity(quantity, text, &value))
		return ctx_bad_option(ctx, "%s: '%s' is not %s", label, text, quantity->example);

	if (value < lowest || value > highest)
		return ctx_bad_option(ctx, "%s: %s is outside %s to %s", label, text,
				      format_quantity(quantity, rule->min, min_text),
				      format_quantity(quantity, rule->max, max_text));

	*result = value;

	return 0;
}

static int parse_integer(struct context *ctx, const char *label, const struct setting *rule,
			 const char *text, int *result)
{
	double value = 0;
	int ret;

	ret = parse_real(ctx, label, rule, &quantity_number, text, &value);
	if (ret)
		return ret;

	if (value != floor(value))
		return ctx_bad_option(ctx, "%s: '%s' is not a whole number", label, text);

	*result = value;

	return 0;
}

int value_parse(struct context *ctx, const char *label, const struct setting *rule,
		const char *text, void *value)
{
	if (!text && rule->kind != VALUE_FLAG)
		return ctx_bad_option(ctx, "%s needs a value", label);

	switch (rule->kind) {
	case VALUE_FLAG:
		return parse_flag(ctx, label, text, value);
	case VALUE_STRING:
		*(const char **)value = text;
		return 0;
	case VALUE_LIST:
		return add_to_list(ctx, label, text, value);
	case VALUE_INTEGER:
		return parse_integer(ctx, label, rule, text, value);
	case VALUE_CHOICE:
		return parse_choice(ctx, label, rule->choices, text, value);
	case VALUE_SECONDS:
		return parse_real(ctx, label, rule, &quantity_time, text, value);
	case VALUE_HERTZ:
		return parse_real(ctx, label, rule, &quantity_frequency, text, value);
	case VALUE_METRES:
		return parse_real(ctx, label, rule, &quantity_length, text, value);
	default:
		return parse_real(ctx, label, rule, &quantity_number, text, value);
	}
}

int value_parse_list(struct context *ctx, const char *label, const struct setting *rule,
		     const char *text, void *values, int size)
{
	size_t stride = rule->kind == VALUE_INTEGER ? sizeof(int) : sizeof(double);
	int count, ret = 0;
	char *copy, *rest;

	copy = strdup(text);
	if (!copy)
		return ctx_no_memory(ctx);

	rest = copy;
	for (count = 0; rest && !ret; count++) {
		const char *word = strsep(&rest, ",");

		if (count == size)
			ret = ctx_bad_option(ctx, "%s takes at most %d values", label, size);
		else
			ret = value_parse(ctx, label, rule, word, (u8 *)values + count * stride);
	}
	free(copy);

	return ret ?: count;
}

bool parse_range(const char *text, int lowest, int highest, int *first, int *last)
{
	int len = 0;

	if (sscanf(text, "%5d%*1[-:,]%5d%n", first, last, &len) != 2 || text[len])
		return false;

	return lowest <= *first && *first <= *last && *last <= highest;
}
