// SPDX-License-Identifier: GPL-2.0-only

#include "caveat.h"
#include "library.h"
#include "outfile.h"

static struct context context;

static void print_warning(struct context *ctx, enum opto_warning_code code, const char *text)
{
	pass_on_warning(code, text);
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

	return &context;
}

int or_die(int ret)
{
	if (ret < 0)
		die_of_error(ret, context.message, context.bad_option);

	return ret;
}

bool more_or_die(int ret)
{
	if (ret == -EINTR && interrupted())
		return false;

	return or_die(ret);
}

char *read_line(struct text_reader *in)
{
	char *line;

	return more_or_die(text_read_line(in, &line)) ? line : NULL;
}
