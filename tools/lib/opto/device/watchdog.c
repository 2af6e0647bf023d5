// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <lib/opto/base/thread.h>

#include "watchdog.h"

#define PING_NS		(NSEC_PER_SEC / 2)
#define SILENT_NS	(6LL * NSEC_PER_SEC)

static void *run_errand(void *data)
{
	struct errand *errand = data;

	errand->result = errand->run(errand->data);
	errand->ended_ns = monotonic_ns();
	if (errand->ended_fd >= 0)
		eventfd_write(errand->ended_fd, 1);

	return NULL;
}

static int errand_begin(struct errand *errand, ssize_t (*run)(void *data), void *data)
{
	errand->run = run;
	errand->data = data;
	errand->ended_ns = 0;
	if (start_thread(&errand->thread, run_errand, errand))
		return -ENOMEM;

	errand->under_way = true;

	return 0;
}

/* Return: whether the errand has ended within @ms. */
static bool errand_ends(struct errand *errand, int ms)
{
	struct timespec until = ns_to_timespec(monotonic_ns() + ms * NSEC_PER_MSEC);

	if (pthread_clockjoin_np(errand->thread, NULL, CLOCK_MONOTONIC, &until))
		return false;

	errand->under_way = false;

	return true;
}

/* A refusal is an answer too: a camera has no trigger to tell of. */
bool board_answers(struct iio_device *device)
{
	const struct iio_device *trigger;

	switch (-iio_device_get_trigger(device, &trigger)) {
	case ECONNABORTED:
	case ECONNRESET:
	case EHOSTUNREACH:
	case ENETUNREACH:
	case EPIPE:
	case ETIMEDOUT:
		return false;
	default:
		return true;
	}
}

static ssize_t run_ping(void *device)
{
	return board_answers(device);
}

static void begin_ping(struct watchdog *w)
{
	/* Without a thread to ask with, a silence proves nothing. */
	if (errand_begin(&w->ping, run_ping, w->device))
		stopwatch_reset(&w->quiet);
}

static void count_quiet(struct watchdog *w)
{
	if (stopwatch_look(&w->quiet) >= SILENT_NS)
		w->silent = true;
}

/* Return: whether the ping under way has ended within @ms, for better or worse. */
static bool collect_ping(struct watchdog *w, int ms)
{
	if (!errand_ends(&w->ping, ms))
		return false;

	if (w->ping.result)
		stopwatch_reset(&w->quiet);
	else
		w->silent = true;

	return true;
}

static void await_ping(struct watchdog *w)
{
	while (w->ping.under_way && !w->silent)
		if (!collect_ping(w, TICK_MS))
			count_quiet(w);
}

/* A ping that began before a failure says nothing of the time after it. */
static void ask_anew(struct watchdog *w)
{
	await_ping(w);
	if (w->silent)
		return;

	begin_ping(w);
	await_ping(w);
}

int watchdog_init(struct watchdog *w, struct iio_device *device, s64 quiet_ns)
{
	/* The first ping gets its chance, however long the silence before it may have been. */
	*w = (struct watchdog) {
		.device = device,
		.call.ended_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
		.ping.ended_fd = -1,
		.quiet.elapsed_ns = min(quiet_ns, SILENT_NS / 2),
	};

	return min(w->call.ended_fd, 0);
}

int watchdog_begin(struct watchdog *w, ssize_t (*run)(void *data), void *data)
{
	if (w->silent)
		return BOARD_SILENT;

	stopwatch_resume(&w->quiet);

	return errand_begin(&w->call, run, data);
}

static ssize_t judge_result(struct watchdog *w)
{
	/* On a slow link, the data of a capture can hold a ping up. */
	if (w->call.result > 0)
		stopwatch_reset(&w->quiet);

	if (w->call.result < 0)
		ask_anew(w);

	return w->silent ? BOARD_SILENT : w->call.result;
}

static bool call_has_ended(struct watchdog *w)
{
	eventfd_t unused;

	if (eventfd_read(w->call.ended_fd, &unused))
		return false;

	pthread_join(w->call.thread, NULL);
	w->call.under_way = false;

	return true;
}

bool watchdog_look(struct watchdog *w, ssize_t *result)
{
	if (!w->silent && call_has_ended(w)) {
		*result = judge_result(w);
		return true;
	}

	count_quiet(w);
	if (w->ping.under_way)
		collect_ping(w, 0);
	else if (w->quiet.elapsed_ns >= PING_NS && !w->silent)
		begin_ping(w);

	*result = BOARD_SILENT;

	return w->silent;
}

bool watchdog_wait(struct watchdog *w, ssize_t *result)
{
	if (!w->silent)
		poll(&(struct pollfd) { .fd = w->call.ended_fd, .events = POLLIN }, 1, TICK_MS);

	return watchdog_look(w, result);
}

ssize_t watchdog_call(struct watchdog *w, ssize_t (*run)(void *data), void *data)
{
	ssize_t ret;

	ret = watchdog_begin(w, run, data);
	if (ret)
		return ret;

	while (!watchdog_wait(w, &ret))
		;

	return ret;
}

static void *release_when_idle(void *data)
{
	struct watchdog *w = data;

	if (w->call.under_way)
		pthread_join(w->call.thread, NULL);
	if (w->ping.under_way)
		pthread_join(w->ping.thread, NULL);

	close(w->call.ended_fd);
	w->release(w->release_data);

	return NULL;
}

void watchdog_release(struct watchdog *w, void (*release)(void *data), void *data)
{
	pthread_t thread;

	w->release = release;
	w->release_data = data;

	await_ping(w);
	if (!w->silent) {
		release_when_idle(w);
		return;
	}

	/* If no thread can be had, a leak is the lesser harm. */
	if (!start_thread(&thread, release_when_idle, w))
		pthread_detach(thread);
}
