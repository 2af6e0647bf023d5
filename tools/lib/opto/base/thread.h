/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The library's own threads.
 */
#ifndef LIBOPTO_THREAD_H
#define LIBOPTO_THREAD_H

#include <pthread.h>
#include <signal.h>

/* Signals are for the program's own threads. Return: 0, or a positive errno. */
static inline int start_thread(pthread_t *thread, void *(*run)(void *), void *data)
{
	sigset_t all, old;
	int error;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);
	error = pthread_create(thread, NULL, run, data);
	pthread_sigmask(SIG_SETMASK, &old, NULL);

	return error;
}

#endif
