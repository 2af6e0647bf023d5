// SPDX-License-Identifier: GPL-2.0-only

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "cli.h"

#define PROGRESS_INTERVAL_NS	(250 * NSEC_PER_MSEC)
/* Room for a cause and what was kept, each with long paths */
#define LAST_WORDS_SIZE		32768

static const char *tool_name = "opto";
static char full_name[64];
static struct rescue *rescues;
static bool progress_shown;
/* The real standard error, once the libraries have been given another */
static FILE *own_stderr;

const char *cli_name(void)
{
	return *full_name ? full_name : tool_name;
}

void cli_version(void)
{
	printf("%s (opto-drivers) %s\n", tool_name, OPTO_VERSION);
	exit(EXIT_SUCCESS);
}

static FILE *messages(void)
{
	return own_stderr ?: stderr;
}

void mute_libraries(void)
{
	FILE *null;

	if (own_stderr)
		return;

	null = fopen("/dev/null", "w");
	if (!null)
		return;

	own_stderr = stderr;
	stderr = null;
}

void warning(const char *fmt, ...)
{
	int error = errno;
	va_list args;

	/* Another thread's message must not land within this one. */
	flockfile(messages());
	progress_end();
	fprintf(messages(), "%s: ", tool_name);

	errno = error;
	va_start(args, fmt);
	vfprintf(messages(), fmt, args);
	va_end(args);
	fputc('\n', messages());
	funlockfile(messages());
}

void rescue_add(struct rescue *rescue)
{
	struct rescue **link = &rescues;

	while (*link)
		link = &(*link)->next;
	*link = rescue;
}

/* Return: the end of a message, which tells what the rescues have kept; or an empty text. */
static const char *run_rescues(void)
{
	static char kept[LAST_WORDS_SIZE];
	FILE *message = rescues ? fmemopen(kept, sizeof(kept) - 1, "w") : NULL;

	if (!message)
		return "";

	/* Each leaves the list first, since it may fail in its turn. */
	while (rescues) {
		struct rescue *rescue = rescues;

		rescues = rescue->next;
		rescue->run(rescue, message);
	}
	fclose(message);

	return kept;
}

static __printf(1, 0) void report_end(const char *fmt, va_list args)
{
	char cause[LAST_WORDS_SIZE];

	vsnprintf(cause, sizeof(cause), fmt, args);
	warning("%s%s", cause, run_rescues());
}

void die(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report_end(fmt, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

void die_usage(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report_end(fmt, args);
	va_end(args);
	fprintf(messages(), "Try '%s --help'.\n", cli_name());
	exit(EXIT_USAGE);
}

void *xcalloc(size_t count, size_t size)
{
	void *p = calloc(count ?: 1, size);

	if (!p)
		die("out of memory");

	return p;
}

char *xasprintf(const char *fmt, ...)
{
	va_list args;
	char *text;
	int ret;

	va_start(args, fmt);
	ret = vasprintf(&text, fmt, args);
	va_end(args);
	if (ret < 0)
		die("out of memory");

	return text;
}

void die_if_interrupted(void)
{
	if (interrupted())
		die("interrupted by %s", interruption());
}

void die_of_error(int error, const char *message, bool is_usage)
{
	if (is_usage)
		die_usage("%s", message);

	if (error == -EINTR)
		die_if_interrupted();

	die("%s", message);
}

void report_interruption(u64 done, u64 wanted)
{
	const char *kept;

	if (!done || done < wanted)
		die_if_interrupted();
	if (wanted || !interrupted())
		return;

	kept = run_rescues();
	if (*kept)
		warning("stopped by %s%s", interruption(), kept);
}

bool flush_stdout(void)
{
	static bool gone;

	if (gone || (!fflush(stdout) && !ferror(stdout)))
		return !gone;

	/* After SIGHUP the terminal has gone. */
	if (errno != EPIPE && errno != EINTR && !(errno == EIO && interrupted()))
		die("cannot write to standard output: %m");

	gone = true;

	return false;
}

void progress_line(const char *fmt, ...)
{
	static s64 due;
	s64 now = monotonic_ns();
	va_list args;

	/* Work that is over before the first update needs none. */
	if (!due)
		due = now + PROGRESS_INTERVAL_NS;
	if (now < due)
		return;

	due = now + PROGRESS_INTERVAL_NS;
	if (!isatty(STDERR_FILENO))
		return;

	fputc('\r', messages());
	va_start(args, fmt);
	vfprintf(messages(), fmt, args);
	va_end(args);
	fputs("\033[K", messages());
	progress_shown = true;
}

void progress(const char *what, u64 done, u64 total)
{
	if (total)
		progress_line("%llu of %llu %s", done, total, what);
	else
		progress_line("%llu %s", done, what);
}

void progress_end(void)
{
	if (progress_shown)
		fputs("\r\033[K", messages());
	progress_shown = false;
}

static void print_commands(const char *about, const struct command *command)
{
	printf("Usage: %s COMMAND [OPTION...]\n\n%s\n\nCommands:\n", tool_name, about);
	for (; command->name; command++)
		printf("  %-13s%s\n", command->name, command->summary);
	printf("\n'%s COMMAND --help' lists a command's options.\n", tool_name);
}

int cli_main(const char *tool, const char *about, const struct command *commands,
	     int argc, char **argv)
{
	const struct command *command = commands;
	int status;

	tool_name = tool;

	if (argc < 2)
		die_usage("no command given");
	if (!strcmp(argv[1], "--version"))
		cli_version();
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
		print_commands(about, commands);
		return EXIT_SUCCESS;
	}

	while (command->name && strcmp(command->name, argv[1]))
		command++;
	if (!command->name)
		die_usage("unknown command '%s'", argv[1]);

	snprintf(full_name, sizeof(full_name), "%s %s", tool, command->name);
	catch_interruptions();

	status = command->run(argc - 1, argv + 1);
	progress_end();
	flush_stdout();

	return status;
}
