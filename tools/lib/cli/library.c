// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>
#include <unistd.h>

#include "caveat.h"
#include "library.h"
#include "outfile.h"

static struct context context;
static int (*close_device)(void);

static void print_warning(struct context *ctx, enum opto_warning_code code, const char *text,
			  bool is_caveat)
{
	if (is_caveat)
		caveat("%s", text);
	else
		warning("%s", text);
}

static void protect_input(struct context *ctx, const char *name, int fd)
{
	outfile_protect_input(name, fd);
}

static void cancel_waits(void)
{
	context.cancelled = true;
}

struct context *tool_context(void)
{
	if (context.warn)
		return &context;

	context.warn = print_warning;
	context.opened = protect_input;
	on_interrupt(cancel_waits);
	if (interrupted())
		cancel_waits();

	return &context;
}

int or_die(int ret)
{
	if (ret >= 0)
		return ret;

	if (context.bad_option)
		die_usage("%s", context.message);

	if (ret == -EINTR)
		die_if_interrupted();

	die("%s", context.message);
}

bool more_or_die(int ret)
{
	if (ret == -EINTR && interrupted())
		return false;

	return or_die(ret);
}

/* This runs within exit(), which must not be called again. */
static void put_device_back(void)
{
	if (!close_device())
		return;

	warning("%s", context.message);
	fflush(stdout);
	_exit(EXIT_FAILURE);
}

void close_at_exit(int (*close)(void))
{
	/* libiio repeats each error in its own words, and warns on every mainline kernel. */
	mute_libraries();

	if (!close_device)
		atexit(put_device_back);
	close_device = close;
}

char *read_line(struct text_reader *in)
{
	char *line;

	return more_or_die(text_read_line(in, &line)) ? line : NULL;
}
