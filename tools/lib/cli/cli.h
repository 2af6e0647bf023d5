/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What every tool does alike: subcommands, messages, and how a run ends.
 */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <stdio.h>

#include <lib/opto/base/clock.h>

#include "interrupt.h"

#define EXIT_USAGE	2

struct command {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
};

/* Run the subcommand that @argv names. @commands ends with an empty entry. */
int cli_main(const char *tool, const char *about, const struct command *commands,
	     int argc, char **argv);

/* "tool" or "tool subcommand" */
const char *cli_name(void);
__noreturn void cli_version(void);

/* Work that an early end must not cost */
struct rescue {
	/* Save it. Add a clause such as "; a.csv has 12 lines" to the @message of that end. */
	void (*run)(struct rescue *rescue, FILE *message);
	struct rescue *next;
};

/* @rescue must last until the program ends. */
void rescue_add(struct rescue *rescue);

/* These run the rescues. They leave through exit(), so devices tidy up with atexit(). */
__noreturn __printf(1, 2) void die(const char *fmt, ...);
__noreturn __printf(1, 2) void die_usage(const char *fmt, ...);
__printf(1, 2) void warning(const char *fmt, ...);

/* From now on, drop what libraries print to stderr. The messages above still show. */
void mute_libraries(void);

void *xcalloc(size_t count, size_t size);
__printf(1, 2) char *xasprintf(const char *fmt, ...);

void die_if_interrupted(void);
/* Leave because the library has given the negative errno @error, with that @message. */
__noreturn void die_of_error(int error, const char *message, bool is_usage);
/*
 * Call this after a run that has @done of the @wanted results. A signal that has cut it short
 * is fatal. With 0 @wanted, a signal is the planned end, and the user hears what was kept.
 */
void report_interruption(u64 done, u64 wanted);

/* Return: false if the reader of standard output has gone. */
bool flush_stdout(void);

/* On a terminal, show how far long work has come. @total can be 0. */
void progress(const char *what, u64 done, u64 total);
__printf(1, 2) void progress_line(const char *fmt, ...);
void progress_end(void);

#endif
