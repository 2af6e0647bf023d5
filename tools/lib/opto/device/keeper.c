// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <unistd.h>

#include <lib/opto/base/thread.h>

#include "keeper.h"

static void *serve(void *data)
{
	struct keeper *k = data;

	for (;;) {
		TEMP_FAILURE_RETRY(sem_wait(&k->asked));
		if (!k->run)
			return NULL;

		k->result = k->run(k->data);
		sem_post(&k->answered);
	}
}

ssize_t keeper_call(struct keeper *k, ssize_t (*run)(void *data), void *data)
{
	if (!k->started) {
		sem_init(&k->asked, 0, 0);
		sem_init(&k->answered, 0, 0);
		if (start_thread(&k->thread, serve, k))
			return -ENOMEM;

		k->started = true;
	}

	k->run = run;
	k->data = data;
	sem_post(&k->asked);
	TEMP_FAILURE_RETRY(sem_wait(&k->answered));

	return k->result;
}

void keeper_end(struct keeper *k)
{
	if (!k->started)
		return;

	k->run = NULL;
	sem_post(&k->asked);
	pthread_join(k->thread, NULL);
	k->started = false;
}
