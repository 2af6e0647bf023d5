/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A thread that makes calls for a handle, and lives as long as that does.
 *
 * A driver ties a claim to the thread that wrote it. A program may open a sensor on one thread
 * and use it on another after the first has ended, so no thread of the program's can write it.
 */
#ifndef LIBOPTO_KEEPER_H
#define LIBOPTO_KEEPER_H

#include <pthread.h>
#include <semaphore.h>
#include <sys/types.h>

#include <opto/types.h>

/* One that is all zeros is ready for its first call. */
struct keeper {
	bool started;
	pthread_t thread;
	sem_t asked, answered;
	/* NULL ends the thread. */
	ssize_t (*run)(void *data);
	void *data;
	ssize_t result;
};

/* Return: what @run returns on the keeper's thread, or -ENOMEM. */
ssize_t keeper_call(struct keeper *keeper, ssize_t (*run)(void *data), void *data);

void keeper_end(struct keeper *keeper);

#endif
