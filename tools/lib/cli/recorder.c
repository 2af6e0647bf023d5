// SPDX-License-Identifier: GPL-2.0-only

#include <poll.h>
#include <unistd.h>

#include "recorder.h"

/* After a signal, how long the reader of a pipe may keep the last record waiting */
#define PATIENCE_MS	1000

static void tell_what_is_kept(struct rescue *rescue, FILE *message)
{
	struct recorder *r = container_of(rescue, struct recorder, rescue);

	if (r->save)
		r->save(r);

	if (r->out->is_regular && r->records)
		fprintf(message, "; %s has %llu %s%s", r->out->name, r->records, r->record,
			r->records == 1 ? "" : "s");
}

void recorder_open(struct recorder *r, const char *name, const char *record)
{
	*r = (struct recorder) {
		.out = outfile_open(name),
		.record = record,
		.rescue.run = tell_what_is_kept,
	};
	rescue_add(&r->rescue);
}

void recorder_count(struct recorder *r, unsigned int count)
{
	if (!r->records)
		outfile_publish(r->out);

	r->records += count;
}

static int write_to_pipe(int fd, const u8 *data, size_t len)
{
	struct pollfd room = { .fd = fd, .events = POLLOUT };

	while (len) {
		bool hurried = interrupted();
		ssize_t written;

		if (hurried && !TEMP_FAILURE_RETRY(poll(&room, 1, PATIENCE_MS)))
			return -EINTR;

		/* A pipe that has any room takes this much without blocking. */
		written = write(fd, data, hurried ? min(len, (size_t)PIPE_BUF) : len);
		if (written < 0 && errno != EINTR)
			return -errno;

		data += max(written, 0);
		len -= max(written, 0);
	}

	return 0;
}

static int append_to_file(struct recorder *r, const void *data, size_t len)
{
	int fd = fileno(r->out->stream), ret;

	ret = write_all_at(fd, r->size, data, len);
	if (ret)
		(void)!ftruncate(fd, r->size);

	return ret;
}

int recorder_try_write(struct recorder *r, const void *data, size_t len, unsigned int count)
{
	int ret;

	if (r->out->is_regular)
		ret = append_to_file(r, data, len);
	else
		ret = write_to_pipe(fileno(r->out->stream), data, len);
	if (ret)
		return ret;

	r->size += len;
	recorder_count(r, count);

	return 0;
}

void recorder_check(const struct recorder *r, int ret)
{
	/* Ctrl-C reaches a pipe's reader too, and the run is ending anyway. */
	if (interrupted() && (ret == -EPIPE || ret == -EINTR))
		return;

	if (ret)
		outfile_fail(r->out, ret);
}

void recorder_write(struct recorder *r, const void *data, size_t len, unsigned int count)
{
	recorder_check(r, recorder_try_write(r, data, len, count));
}
