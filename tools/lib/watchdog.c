// SPDX-License-Identifier: GPL-2.0-only

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli.h"
#include "watchdog.h"

/* Time goes in counted ticks, so that a tool that was suspended does not blame the board. */
#define TICK_US		20000
#define TICKS_A_SECOND	(1000000 / TICK_US)
#define PING_TICKS	(TICKS_A_SECOND / 2)
#define SILENT_TICKS	(6 * TICKS_A_SECOND)

static struct iio_device *device;
static void (*report_silence)(void);
static pthread_t pinger, counter;

/* The main thread holds this lock except while it waits for the board. */
static pthread_mutex_t working = PTHREAD_MUTEX_INITIALIZER;
static atomic_bool pinging, counting, answer_wanted, link_broken;
static atomic_uint quiet_ticks;

/* A refusal is an answer too: a camera has no trigger to tell of. */
static bool board_answers(void)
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

static void *ping(void *unused)
{
	while (pinging) {
		bool wanted = answer_wanted;

		if (!board_answers()) {
			link_broken = true;
			break;
		}

		quiet_ticks = 0;
		if (wanted)
			answer_wanted = false;

		for (int i = 0; i < PING_TICKS && pinging && !answer_wanted; i++)
			usleep(TICK_US);
	}

	return NULL;
}

/* exit() is no way out here: the main thread may be inside it, putting the settings back. */
static __noreturn void give_up(void)
{
	report_silence();
	fflush(stdout);
	_exit(EXIT_FAILURE);
}

static void *count_silence(void *unused)
{
	while (counting) {
		usleep(TICK_US);
		if (++quiet_ticks < SILENT_TICKS && !link_broken)
			continue;

		if (!pthread_mutex_trylock(&working))
			give_up();
	}

	return NULL;
}

/* Signals are for the main thread, whose waits they must end. */
static void start_thread(pthread_t *thread, void *(*run)(void *))
{
	sigset_t all, old;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);
	errno = pthread_create(thread, NULL, run, NULL);
	if (errno)
		die("cannot start a thread: %m");
	pthread_sigmask(SIG_SETMASK, &old, NULL);
}

void watchdog_start(struct iio_device *remote_device, void (*report)(void), unsigned int quiet_ms)
{
	device = remote_device;
	report_silence = report;
	/* The first ping gets its chance, however long the silence before it may have been. */
	quiet_ticks = min(quiet_ms / (TICK_US / 1000), SILENT_TICKS / 2U);

	pthread_mutex_lock(&working);
	pinging = true;
	start_thread(&pinger, ping);
	counting = true;
	start_thread(&counter, count_silence);
}

void watchdog_stop(void)
{
	if (!counting)
		return;

	/* A ping that is under way may be the one that gets no answer. */
	pinging = false;
	watched(pthread_join(pinger, NULL));

	counting = false;
	pthread_join(counter, NULL);
	pthread_mutex_unlock(&working);
}

void watchdog_begin_wait(void)
{
	if (counting)
		pthread_mutex_unlock(&working);
}

ssize_t watchdog_end_wait(ssize_t result)
{
	if (!counting)
		return result;

	if (result < 0) {
		answer_wanted = true;
		while (answer_wanted)
			usleep(TICK_US);
	}

	pthread_mutex_lock(&working);
	/* On a slow link, the data of a capture can hold a ping up. */
	if (result > 0)
		quiet_ticks = 0;

	return result;
}
