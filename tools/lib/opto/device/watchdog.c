// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <lib/opto/base/clock.h>
#include <lib/opto/base/thread.h>

#include "watchdog.h"

#define TICKS_A_SECOND	(1000 / TICK_MS)
#define PING_TICKS	(TICKS_A_SECOND / 2)
#define SILENT_TICKS	(6 * TICKS_A_SECOND)

static void *run_errand(void *data)
{
	struct errand *errand = data;

	errand->result = errand->run(errand->data);

	return NULL;
}

static int errand_begin(struct errand *errand, ssize_t (*run)(void *data), void *data)
{
	errand->run = run;
	errand->data = data;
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
static ssize_t board_answers(void *device)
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

static void begin_ping(struct watchdog *w)
{
	/* Without a thread to ask with, a silence proves nothing. */
	if (errand_begin(&w->ping, board_answers, w->device))
		w->quiet_ticks = 0;
}

static void count_tick(struct watchdog *w)
{
	if (++w->quiet_ticks >= SILENT_TICKS)
		w->silent = true;
}

/* Return: whether the ping under way has ended within @ms, for better or worse. */
static bool collect_ping(struct watchdog *w, int ms)
{
	if (!errand_ends(&w->ping, ms))
		return false;

	if (w->ping.result)
		w->quiet_ticks = 0;
	else
		w->silent = true;

	return true;
}

static void await_ping(struct watchdog *w)
{
	while (w->ping.under_way && !w->silent)
		if (!collect_ping(w, TICK_MS))
			count_tick(w);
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

void watchdog_init(struct watchdog *w, struct iio_device *device, unsigned int quiet_ms)
{
	/* The first ping gets its chance, however long the silence before it may have been. */
	*w = (struct watchdog) {
		.device = device,
		.quiet_ticks = min(quiet_ms / TICK_MS, SILENT_TICKS / 2U),
	};
}

int watchdog_begin(struct watchdog *w, ssize_t (*run)(void *data), void *data)
{
	if (w->silent)
		return BOARD_SILENT;

	return errand_begin(&w->call, run, data);
}

static ssize_t judge_result(struct watchdog *w)
{
	/* On a slow link, the data of a capture can hold a ping up. */
	if (w->call.result > 0)
		w->quiet_ticks = 0;

	if (w->call.result < 0)
		ask_anew(w);

	return w->silent ? BOARD_SILENT : w->call.result;
}

bool watchdog_wait(struct watchdog *w, ssize_t *result)
{
	if (!w->silent && errand_ends(&w->call, TICK_MS)) {
		*result = judge_result(w);
		return true;
	}

	count_tick(w);
	if (w->ping.under_way)
		collect_ping(w, 0);
	else if (w->quiet_ticks >= PING_TICKS && !w->silent)
		begin_ping(w);

	*result = BOARD_SILENT;

	return w->silent;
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

	w->release(w->release_data);

	return NULL;
}

void watchdog_release(struct watchdog *w, void (*release)(void *data), void *data)
{
	pthread_t thread;

	await_ping(w);
	if (!w->silent) {
		release(data);
		return;
	}

	/* If no thread can be had, a leak is the lesser harm. */
	w->release = release;
	w->release_data = data;
	if (!start_thread(&thread, release_when_idle, w))
		pthread_detach(thread);
}
