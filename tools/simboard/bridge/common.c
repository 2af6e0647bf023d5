// SPDX-License-Identifier: GPL-2.0-only

#include <err.h>
#include <pthread.h>
#include <stdlib.h>

#include "bridge.h"

void share_knobs(struct sim_mailbox *box, struct model *model)
{
	struct knob *own = model->knobs;

	model->knobs = memcpy(box->knob, own, sizeof(box->knob));
	free(own);
}

void report_violations(struct sim_mailbox *box, const struct model *model)
{
	if (model->violations == box->violations)
		return;

	memcpy(box->last_violation, model->last_violation, MODEL_MESSAGE_SIZE);
	store(&box->violations, model->violations);
}

void start_thread(void *(*serve)(void *data), void *data)
{
	pthread_t thread;

	errno = pthread_create(&thread, NULL, serve, data);
	if (errno)
		err(EXIT_FAILURE, "cannot start a thread");
}
