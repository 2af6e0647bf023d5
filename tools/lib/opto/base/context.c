// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <poll.h>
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

static __printf(3, 0) void pass_on(struct context *ctx, enum opto_warning_code code,
				   const char *fmt, va_list args)
{
	char text[MESSAGE_SIZE];

	vsnprintf(text, sizeof(text), fmt, args);
	ctx->warn(ctx, code, text);
}

void ctx_warn(struct context *ctx, enum opto_warning_code code, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	pass_on(ctx, code, fmt, args);
	va_end(args);
}

void ctx_caveat(struct context *ctx, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	pass_on(ctx, OPTO_WARNING_DOUBT, fmt, args);
	va_end(args);
}

void ctx_loss(struct context *ctx, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	pass_on(ctx, OPTO_WARNING_LOSS, fmt, args);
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

	if (!ctx->deadline_ns || monotonic_ns() < ctx->deadline_ns)
		return 0;

	/* This wait lacks nothing but time of its own. */
	ctx->awaited = (struct awaited) { .fd = -1, .until_ns = ctx->deadline_ns };

	return ctx_error(ctx, -EAGAIN, "nothing came in the time that was given");
}

/* Return: whether @fd, which can be -1, has input by the time @end_ns. */
static bool sleep_for_input(int fd, s64 end_ns)
{
	struct timespec timeout = ns_to_timespec(max(end_ns - monotonic_ns(), 0));
	struct pollfd input = { .fd = fd, .events = POLLIN };

	if (fd >= 0)
		return ppoll(&input, 1, &timeout, NULL) > 0;

	/* This keeps to its time more closely than ppoll() does. */
	sleep_until(end_ns);

	return false;
}

int ctx_await(struct context *ctx, struct awaited awaited)
{
	s64 end_ns = monotonic_ns() + TICK_MS * NSEC_PER_MSEC;
	int ret;

	if (ctx->deadline_ns)
		end_ns = min(end_ns, ctx->deadline_ns);
	if (awaited.until_ns)
		end_ns = min(end_ns, awaited.until_ns);

	if (sleep_for_input(awaited.fd, end_ns))
		return 1;
	if (awaited.until_ns && monotonic_ns() >= awaited.until_ns)
		return 1;

	ret = ctx_check_patience(ctx);
	ctx->awaited = awaited;

	return ret;
}
