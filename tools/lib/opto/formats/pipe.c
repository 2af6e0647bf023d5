// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <unistd.h>

#include "pipe.h"

int pipe_await(struct context *ctx, int fd)
{
	int ret;

	do
		ret = ctx_await(ctx, (struct awaited) { .fd = fd });
	while (!ret);

	return min(ret, 0);
}

static ssize_t read_cookie(void *data, char *bytes, size_t size)
{
	struct pipe_source *source = data;

	source->wait_error = pipe_await(source->ctx, fileno(source->pipe));
	if (source->wait_error) {
		errno = -source->wait_error;
		return -1;
	}

	return read(fileno(source->pipe), bytes, size);
}

static int close_cookie(void *data)
{
	struct pipe_source *source = data;

	if (source->pipe != stdin)
		fclose(source->pipe);

	return 0;
}

FILE *pipe_stream(struct pipe_source *source)
{
	const cookie_io_functions_t functions = { .read = read_cookie, .close = close_cookie };

	return fopencookie(source, "r", functions);
}
