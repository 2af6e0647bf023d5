// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "device.h"
#include "library.h"
#include "options.h"

#define MAX_OPTIONS	64
/* getopt_long() returns this plus the index for an option without a letter. */
#define LONG_ONLY	256

/* An option, and where its value goes; NULL for the handle */
struct target {
	struct setting setting;
	void *value;
};

struct parser {
	struct target targets[MAX_OPTIONS];
	struct option longs[MAX_OPTIONS + 1];
	char shorts[2 * MAX_OPTIONS + 3];
	int count;
};

/* The options that the command line had, each once. The list ends with an empty entry. */
static struct given {
	const char *name, *text;
} given[MAX_OPTIONS + 1];

/* Return: the entry for @name, or else the empty one. */
static struct given *find_given(const char *name)
{
	struct given *entry = given;

	while (entry->name && strcmp(entry->name, name))
		entry++;

	return entry;
}

bool option_given(const char *name)
{
	return find_given(name)->name;
}

const char *option_text(const char *name)
{
	return find_given(name)->text;
}

static struct target target_of(const struct opt *opt)
{
	void * const destinations[] = {
		[VALUE_FLAG] = opt->flag,
		[VALUE_STRING] = opt->string,
		[VALUE_LIST] = opt->list,
		[VALUE_INTEGER] = opt->integer,
		[VALUE_CHOICE] = opt->choice,
		[VALUE_REAL] = opt->real,
		[VALUE_SECONDS] = opt->seconds,
		[VALUE_HERTZ] = opt->hertz,
		[VALUE_METRES] = opt->metres,
	};
	enum value_kind kind = 0;

	while (!destinations[kind])
		kind++;

	return (struct target) {
		.setting = {
			opt->name, opt->letter, opt->arg, opt->help, kind,
			.min = opt->min, .max = opt->max, .choices = opt->choices,
		},
		.value = destinations[kind],
	};
}

static void add_target(struct parser *p, struct target target)
{
	const struct setting *setting = &target.setting;
	bool is_flag = setting->kind == VALUE_FLAG;

	if (p->count == MAX_OPTIONS)
		abort();

	p->longs[p->count] = (struct option) {
		.name = setting->name,
		.has_arg = is_flag ? no_argument : required_argument,
		.val = setting->letter ?: LONG_ONLY + p->count,
	};
	p->targets[p->count++] = target;

	if (setting->letter)
		sprintf(strchr(p->shorts, '\0'), "%c%s", setting->letter, is_flag ? "" : ":");
}

static void add_device_options(struct parser *p, const char *group)
{
	const struct opto_option *option;

	for (int i = 0; (option = opto_option(device(), i)); i++) {
		const struct setting setting = {
			option->name, option->letter, option->argument, option->help,
			option->type == OPTO_FLAG ? VALUE_FLAG : VALUE_STRING,
			.choices = option->choices,
		};

		if (!strcmp(option->group, group))
			add_target(p, (struct target) { .setting = setting });
	}
}

static void add_options(struct parser *p, const struct opt *opt)
{
	for (; opt->name || opt->group || opt->device_group; opt++) {
		if (opt->group)
			add_options(p, opt->group);
		else if (opt->device_group)
			add_device_options(p, opt->device_group);
		else
			add_target(p, target_of(opt));
	}
}

static const struct target *find_target(const struct parser *p, int val)
{
	for (int i = 0; i < p->count; i++)
		if (p->longs[i].val == val)
			return &p->targets[i];

	return NULL;
}

static void print_option(const struct setting *setting)
{
	char letter[] = "   ", names[64], choices[CHOICES_TEXT_SIZE];

	if (setting->letter)
		sprintf(letter, "-%c,", setting->letter);
	snprintf(names, sizeof(names), "%s --%s %s", letter, setting->name, setting->arg ?: "");

	printf("  %-26s  %s", names, setting->help);
	if (setting->choices)
		printf(": %s", list_choices(setting->choices, choices));
	putchar('\n');
}

static __noreturn void print_help(const struct parser *p, const struct usage *usage)
{
	printf("Usage: %s [OPTION...]%s%s\n\n%s\n\nOptions:\n", cli_name(),
	       usage->operands ? " " : "", usage->operands ?: "", usage->description);

	for (int i = 0; i < p->count; i++)
		print_option(&p->targets[i].setting);

	exit(EXIT_SUCCESS);
}

void parse_value(const char *label, const struct opt *opt, const char *text)
{
	struct target target = target_of(opt);

	or_die(value_parse(tool_context(), label, &target.setting, text, target.value));
}

int parse_values(const char *label, const struct opt *opt, const char *text, int size)
{
	struct target target = target_of(opt);

	return or_die(value_parse_list(tool_context(), label, &target.setting, text, target.value,
				       size));
}

/* Store the option for which getopt_long() has returned @val, from the argument @word. */
static void take_option(const struct parser *p, int val, const char *word)
{
	const struct target *target = find_target(p, val);
	const char *name;
	char label[64];

	if (val == ':')
		die_usage("%s needs a value", word);
	if (!target && optopt && !find_target(p, optopt))
		die_usage("unknown option -%c", optopt);
	if (!target)
		die_usage("unknown or ambiguous option %s", word);

	name = target->setting.name;
	*find_given(name) = (struct given) { name, optarg };

	snprintf(label, sizeof(label), "--%s", name);
	if (target->value)
		or_die(value_parse(tool_context(), label, &target->setting, optarg, target->value));
	else
		device_set(name, optarg);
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
	int operands = 0, val;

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

		take_option(&p, val, argv[optind - 1]);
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
