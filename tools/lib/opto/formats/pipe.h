/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Reading from a pipe, or anything else that can stay silent, with waits that the caller can end.
 */
#ifndef LIBOPTO_PIPE_H
#define LIBOPTO_PIPE_H

#include <stdio.h>

#include <lib/opto/base/context.h>

struct pipe_source {
	struct context *ctx;
	FILE *pipe;
	/* What pipe_await() gave for the last read */
	int wait_error;
};

/* Return: 0 once @fd can be read, or as ctx_check_patience(). */
int pipe_await(struct context *ctx, int fd);

/*
 * Return: a stream with the bytes of @source, which must outlast it; or NULL. Its reads fail with
 * EINTR or EAGAIN where pipe_await() does. Closing it closes the pipe, but not standard input.
 */
FILE *pipe_stream(struct pipe_source *source);

#endif
