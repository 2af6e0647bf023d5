// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdarg.h>

#include "clock.h"
#include "context.h"

static __printf(2, 0) void set_message(struct context *ctx, const char *fmt, va_list args)
{
	/* The last message can be among the arguments. */
	char text[MESSAGE_SIZE];

	vsnprintf(text, sizeof(text), fmt, args);
	strcpy(ctx->message, text);
	ctx->bad_option = false;
}

int ctx_error(struct context *ctx, int error, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	set_message(ctx, fmt, args);
	va_end(args);

	return error;
}

int ctx_errno(struct context *ctx, const char *fmt, ...)
{
	int error = errno ?: EIO;
	va_list args;

	va_start(args, fmt);
	set_message(ctx, fmt, args);
	va_end(args);

	/* A caller takes EAGAIN for its own time-out, and would try for ever. */
	return error == EAGAIN ? -EBUSY : -error;
}

int ctx_bad_input(struct context *ctx, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	set_message(ctx, fmt, args);
	va_end(args);

	return -EBADMSG;
}

int ctx_bad_option(struct context *ctx, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	set_message(ctx, fmt, args);
	va_end(args);

	ctx->bad_option = true;

	return -EINVAL;
}

int ctx_no_memory(struct context *ctx)
{
	return ctx_error(ctx, -ENOMEM, "out of memory");
}

static __printf(4, 0) void pass_on(struct context *ctx, enum opto_warning_code code, bool caveat,
				   const char *fmt, va_list args)
{
	char text[MESSAGE_SIZE];

	vsnprintf(text, sizeof(text), fmt, args);
	ctx->warn(ctx, code, text, caveat);
}

void ctx_warn(struct context *ctx, enum opto_warning_code code, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	pass_on(ctx, code, false, fmt, args);
	va_end(args);
}

void ctx_caveat(struct context *ctx, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	pass_on(ctx, OPTO_WARNING_DOUBT, true, fmt, args);
	va_end(args);
}

void ctx_loss(struct context *ctx, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	pass_on(ctx, OPTO_WARNING_LOSS, true, fmt, args);
	va_end(args);
}

void ctx_opened(struct context *ctx, const char *name, int fd)
{
	if (ctx->opened)
		ctx->opened(ctx, name, fd);
}

int ctx_check_cancelled(struct context *ctx)
{
	if (ctx->cancelled)
		return ctx_error(ctx, -EINTR, "interrupted");

	return 0;
}

int ctx_check_patience(struct context *ctx)
{
	int ret;

	ret = ctx_check_cancelled(ctx);
	if (ret)
		return ret;

	if (ctx->deadline_ns && monotonic_ns() >= ctx->deadline_ns)
		return ctx_error(ctx, -EAGAIN, "nothing came in the time that was given");

	return 0;
}
