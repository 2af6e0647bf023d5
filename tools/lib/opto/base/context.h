/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * How the library's functions reach their caller: with the message of an error, with
 * warnings, and by ending a wait that the caller has given up. Each handle has a context
 * of its own, which is why the library needs no global state.
 *
 * A function that fails returns a negative errno, and leaves the message here.
 */
#ifndef LIBOPTO_CONTEXT_H
#define LIBOPTO_CONTEXT_H

#include <stdatomic.h>

#include <lib/opto/libopto.h>
#include <opto/types.h>

/* Room for two long paths */
#define MESSAGE_SIZE	8192
/* Every wait looks this often whether its caller has given up. */
#define TICK_MS		20

/* What a wait needs in order to go on: input on @fd, or the time @until_ns */
struct awaited {
	/* Each can be missing, as -1 and as 0. */
	int fd;
	s64 until_ns;
	/* If a thread fetches that input: when it was done, or 0 while it is not */
	const atomic_llong *fetched_ns;
};

struct context {
	void (*warn)(struct context *ctx, enum opto_warning_code code, const char *text);
	/* If set, this is told of each input file as it is opened. */
	void (*opened)(struct context *ctx, const char *name, int fd);
	/* A signal handler or another thread sets this to end every wait for data. */
	atomic_bool cancelled;
	/* On the monotonic clock, when a wait for data gives -EAGAIN; 0 for never */
	s64 deadline_ns;
	/* After that -EAGAIN, what the wait lacks */
	struct awaited awaited;
	/* The last error, and whether the options were at fault */
	char message[MESSAGE_SIZE];
	bool bad_option;
};

/* Return: @error, which is a negative errno. */
__printf(3, 4) int ctx_error(struct context *ctx, int error, const char *fmt, ...);
/* Return: errno, negated. @fmt can name it with %m. */
__printf(2, 3) int ctx_errno(struct context *ctx, const char *fmt, ...);
/* Return: -EBADMSG, for a file or a frame that cannot be used. */
__printf(2, 3) int ctx_bad_input(struct context *ctx, const char *fmt, ...);
/* Return: -EINVAL, for an option that is malformed or that contradicts another. */
__printf(2, 3) int ctx_bad_option(struct context *ctx, const char *fmt, ...);
int ctx_no_memory(struct context *ctx);

__printf(3, 4) void ctx_warn(struct context *ctx, enum opto_warning_code code,
			     const char *fmt, ...);
/* The same, with the code of a doubt and with that of a loss */
__printf(2, 3) void ctx_caveat(struct context *ctx, const char *fmt, ...);
__printf(2, 3) void ctx_loss(struct context *ctx, const char *fmt, ...);
void ctx_opened(struct context *ctx, const char *name, int fd);

/* Return: -EINTR if the caller has cancelled, or else 0. */
int ctx_check_cancelled(struct context *ctx);
/* Return: that, or -EAGAIN after the deadline. Only work that can be resumed may ask. */
int ctx_check_patience(struct context *ctx);

/*
 * Sleep for at most a tick, and not past the deadline or past what is @awaited.
 * Return: 1 if that has come, or else as ctx_check_patience().
 */
int ctx_await(struct context *ctx, struct awaited awaited);

#endif
