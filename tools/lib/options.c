// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "cli.h"
#include "options.h"
#include "units.h"

#define MAX_OPTIONS	64
/* getopt_long() returns this plus the index for an option without a letter. */
#define LONG_ONLY	256

struct parser {
	const struct opt *opts[MAX_OPTIONS];
	struct option longs[MAX_OPTIONS + 1];
	char shorts[2 * MAX_OPTIONS + 3];
	int count;
};

/* The names of the options that the command line had, each once */
static const char *given[MAX_OPTIONS];

static bool was_given(const char *name)
{
	for (int i = 0; i < MAX_OPTIONS && given[i]; i++)
		if (!strcmp(given[i], name))
			return true;

	return false;
}

static void note_given(const char *name)
{
	const char **slot = given;

	if (was_given(name))
		return;

	while (*slot)
		slot++;
	*slot = name;
}

bool any_option_given(const struct opt *opt, const char *except)
{
	for (; opt->name || opt->group; opt++) {
		if (opt->group && any_option_given(opt->group, except))
			return true;
		if (opt->name && was_given(opt->name) && (!except || strcmp(opt->name, except)))
			return true;
	}

	return false;
}

static void add_options(struct parser *p, const struct opt *opt)
{
	for (; opt->name || opt->group; opt++) {
		if (opt->group) {
			add_options(p, opt->group);
			continue;
		}

		if (p->count == MAX_OPTIONS)
			abort();

		p->longs[p->count] = (struct option) {
			.name = opt->name,
			.has_arg = opt->flag ? no_argument : required_argument,
			.val = opt->letter ?: LONG_ONLY + p->count,
		};
		p->opts[p->count++] = opt;
		if (opt->letter)
			sprintf(strchr(p->shorts, '\0'), "%c%s", opt->letter, opt->flag ? "" : ":");
	}
}

static const struct opt *find_option(const struct parser *p, int val)
{
	for (int i = 0; i < p->count; i++)
		if (p->longs[i].val == val)
			return p->opts[i];

	return NULL;
}

static const char *list_choices(const char * const *choice)
{
	static char text[256];
	size_t len = 0;

	for (; *choice && len < sizeof(text); choice++)
		len += snprintf(text + len, sizeof(text) - len, "%s%s", len ? ", " : "", *choice);

	return text;
}

static __noreturn void print_help(const struct parser *p, const struct usage *usage)
{
	printf("Usage: %s [OPTION...]%s%s\n\n%s\n\nOptions:\n", cli_name(),
	       usage->operands ? " " : "", usage->operands ?: "", usage->description);

	for (int i = 0; i < p->count; i++) {
		const struct opt *opt = p->opts[i];
		char names[64];

		snprintf(names, sizeof(names), "%c%c%c --%s %s", opt->letter ? '-' : ' ',
			 opt->letter ?: ' ', opt->letter ? ',' : ' ', opt->name, opt->arg ?: "");
		printf("  %-26s  %s%s%s\n", names, opt->help, opt->choices ? ": " : "",
		       opt->choices ? list_choices(opt->choices) : "");
	}

	exit(EXIT_SUCCESS);
}

static double parse_ranged(const char *label, const struct opt *opt, const char *text,
			   const struct quantity *quantity)
{
	char lo[UNITS_TEXT_SIZE], hi[UNITS_TEXT_SIZE];
	double value;

	if (!parse_quantity(quantity, text, &value))
		die_usage("%s: '%s' is not %s", label, text, quantity->example);

	/* Allow for the rounding of a limit that was typed in another unit. */
	if (value < opt->min - fabs(opt->min) / 1e12 || value > opt->max + fabs(opt->max) / 1e12)
		die_usage("%s: %s is outside %s to %s", label, text,
			  format_quantity(quantity, opt->min, lo),
			  format_quantity(quantity, opt->max, hi));

	return value;
}

static int parse_choice(const char *label, const struct opt *opt, const char *text)
{
	for (int i = 0; opt->choices[i]; i++)
		if (!strcasecmp(text, opt->choices[i]))
			return i;

	die_usage("%s: '%s' is not one of %s", label, text, list_choices(opt->choices));
}

void parse_value(const char *label, const struct opt *opt, const char *text)
{
	if (opt->flag) {
		*opt->flag = true;
	} else if (opt->string) {
		*opt->string = text;
	} else if (opt->list) {
		if (opt->list->count == STRING_LIST_MAX)
			die_usage("%s: given more than %d times", label, STRING_LIST_MAX);
		opt->list->item[opt->list->count++] = text;
	} else if (opt->choice) {
		*opt->choice = parse_choice(label, opt, text);
	} else if (opt->seconds) {
		*opt->seconds = parse_ranged(label, opt, text, &quantity_time);
	} else if (opt->hertz) {
		*opt->hertz = parse_ranged(label, opt, text, &quantity_frequency);
	} else if (opt->metres) {
		*opt->metres = parse_ranged(label, opt, text, &quantity_length);
	} else if (opt->real) {
		*opt->real = parse_ranged(label, opt, text, &quantity_number);
	} else {
		double value = parse_ranged(label, opt, text, &quantity_number);

		if (value != floor(value))
			die_usage("%s: '%s' is not a whole number", label, text);
		*opt->integer = value;
	}
}

int parse_values(const char *label, const struct opt *opt, const char *text, int size)
{
	char *copy = xasprintf("%s", text), *rest = copy, *word;
	struct opt next = *opt;
	int count = 0;

	while ((word = strsep(&rest, ","))) {
		if (count++ == size)
			die_usage("%s takes at most %d values", label, size);
		parse_value(label, &next, word);

		next.integer += !!next.integer;
		next.real += !!next.real;
		next.seconds += !!next.seconds;
		next.hertz += !!next.hertz;
		next.metres += !!next.metres;
	}
	free(copy);

	return count;
}

static bool is_negative_number(const char *arg)
{
	if (arg[0] != '-')
		return false;

	return isdigit((u8)arg[1]) || arg[1] == '.' || !strcasecmp(arg, "-inf") ||
	       !strcasecmp(arg, "-infinity") || !strcasecmp(arg, "-nan");
}

int parse_options(int argc, char **argv, const struct usage *usage, const struct opt *options)
{
	bool help = false, version = false;
	const struct opt all[] = {
		{ .group = options },
		{ "help", 'h', .help = "show this text", .flag = &help },
		{ "version", .help = "show the version", .flag = &version },
		{ }
	};
	struct parser p = { .shorts = "-:" };
	const struct opt *opt;
	int operands = 0, val;
	char label[64];

	add_options(&p, all);

	for (;;) {
		/* argv[0] is free for the operands, so they never overtake optind. */
		if (optind < argc && is_negative_number(argv[optind])) {
			argv[operands++] = argv[optind++];
			continue;
		}

		val = getopt_long(argc, argv, p.shorts, p.longs, NULL);
		if (val == -1)
			break;
		if (val == 1) {
			argv[operands++] = optarg;
			continue;
		}

		if (val == ':')
			die_usage("%s needs a value", argv[optind - 1]);
		opt = find_option(&p, val);
		if (!opt && optopt && !find_option(&p, optopt))
			die_usage("unknown option -%c", optopt);
		if (!opt)
			die_usage("unknown or ambiguous option %s", argv[optind - 1]);

		snprintf(label, sizeof(label), "--%s", opt->name);
		parse_value(label, opt, optarg);
		note_given(opt->name);
		if (help)
			print_help(&p, usage);
		if (version)
			cli_version();
	}

	while (optind < argc)
		argv[operands++] = argv[optind++];

	if (operands < usage->min_operands)
		die_usage("expected %s", usage->operands);
	if (operands > usage->max_operands)
		die_usage("unexpected argument '%s'", argv[usage->max_operands]);

	return operands;
}
