/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What every tool does alike: subcommands, errors, and stopping on a signal.
 */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <lib/opto/clock.h>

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

/* These leave through exit(), so devices and files tidy up with atexit(). */
__noreturn __printf(1, 2) void die(const char *fmt, ...);
__noreturn __printf(1, 2) void die_usage(const char *fmt, ...);
__printf(1, 2) void warning(const char *fmt, ...);

/* From now on, drop what libraries print to stderr. The messages above still show. */
void mute_libraries(void);

void *xcalloc(size_t count, size_t size);
__printf(1, 2) char *xasprintf(const char *fmt, ...);

/* Whether the user has asked to stop. A second Ctrl-C kills. */
bool interrupted(void);
void die_if_interrupted(void);
/* Have the signal handler call @cancel, to break a wait that ignores signals. */
void on_interrupt(void (*cancel)(void));

/* Return: false if the reader of standard output has gone. */
bool flush_stdout(void);

/* On a terminal, show how far long work has come. @total can be 0. */
void progress(const char *what, u64 done, u64 total);
void progress_end(void);

#endif
