/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Noticing that a remote board has gone silent.
 *
 * libiio's time-outs cannot do that. They must outlast an exposure of an hour or the wait for
 * a trigger, and each call that follows a failure waits for its own. So every call to the
 * board runs on a thread, another thread asks iiod a harmless question while that call lasts,
 * and the caller counts the silence.
 */
#ifndef LIBOPTO_WATCHDOG_H
#define LIBOPTO_WATCHDOG_H

#include <iio.h>
#include <pthread.h>

#include <lib/opto/base/context.h>
#include <lib/opto/base/stopwatch.h>

/* The error of every call to a board that has gone silent */
#define BOARD_SILENT	(-EHOSTDOWN)

/* A function on a thread of its own */
struct errand {
	ssize_t (*run)(void *data);
	void *data;
	ssize_t result;
	/* An eventfd that is readable once it has ended; -1 for none */
	int ended_fd;
	/* When it ended; 0 until then */
	atomic_llong ended_ns;
	pthread_t thread;
	bool under_way;
};

struct watchdog {
	struct iio_device *device;
	struct errand call, ping;
	/* Since the board last answered */
	struct stopwatch quiet;
	bool silent;
	/* What watchdog_release() was given */
	void (*release)(void *data);
	void *release_data;
};

/* Ask the board of @device a harmless question, and wait as long as libiio does. */
bool board_answers(struct iio_device *device);

/* The board may have been silent for @quiet_ns already. Return: 0, or -1 with errno. */
int watchdog_init(struct watchdog *w, struct iio_device *device, s64 quiet_ns);

/* Start a call. A silent board can keep it for ever, so @data must last until the release. */
int watchdog_begin(struct watchdog *w, ssize_t (*run)(void *data), void *data);

/*
 * Look after the call. Return: whether it is over, with its @result. That is an error of the
 * call's own only if the board still answers, and otherwise BOARD_SILENT.
 */
bool watchdog_look(struct watchdog *w, ssize_t *result);

/* The same, after waiting for at most a tick */
bool watchdog_wait(struct watchdog *w, ssize_t *result);

/* Make a call, and wait for it. Return: its result, as above. */
ssize_t watchdog_call(struct watchdog *w, ssize_t (*run)(void *data), void *data);

/*
 * Have @release free @data, and @w with it, once no thread uses them. After a silence that is
 * left to a thread which waits for them, and otherwise done at once.
 */
void watchdog_release(struct watchdog *w, void (*release)(void *data), void *data);

#endif
