// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A stream of frames from a file or a pipe.
 */

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "frames.h"
#include "pipe.h"

static ssize_t fill_from_file(struct frame_reader *reader, u8 *data, size_t size)
{
	size_t for_head;
	ssize_t got;

	do {
		got = reader->is_regular ? 0 : pipe_await(reader->ctx, reader->fd);
		if (got)
			return got;

		got = read(reader->fd, data, size);
	} while (got < 0 && (errno == EINTR || errno == EAGAIN));

	if (got < 0)
		return ctx_errno(reader->ctx, "cannot read %s: %m", reader->name);

	for_head = min((size_t)got, sizeof(reader->head) - reader->head_len);
	memcpy(reader->head + reader->head_len, data, for_head);
	reader->head_len += for_head;

	return got;
}

int frames_open_file(struct frame_reader *reader, const char *name)
{
	struct stat st;

	if (strcmp(name, "-")) {
		reader->fd = open(name, O_RDONLY | O_CLOEXEC);
		if (reader->fd < 0)
			return ctx_errno(reader->ctx, "cannot open %s: %m", name);

		reader->owns_fd = true;
		reader->name = name;
	} else {
		reader->fd = STDIN_FILENO;
		reader->name = "standard input";
	}

	reader->fill = fill_from_file;
	reader->is_regular = !fstat(reader->fd, &st) && S_ISREG(st.st_mode);
	ctx_opened(reader->ctx, reader->name, reader->fd);

	return 0;
}

const void *frame_part(const struct frame *frame, size_t offset, size_t len, void *spare)
{
	const struct frame_reader *reader = frame->reader;
	ssize_t got;

	if (frame->bytes)
		return frame->bytes + offset;

	got = pread(reader->fd, spare, len, frame->offset + offset);
	if (got < 0) {
		ctx_errno(reader->ctx, "cannot read %s: %m", reader->name);
		return NULL;
	}

	if ((size_t)got < len) {
		ctx_bad_input(reader->ctx, "%s was cut short while it was being read",
			      reader->name);
		return NULL;
	}

	return spare;
}
