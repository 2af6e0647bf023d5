// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "warnings.h"

void warnings_add(struct warning_queue *q, const char *text)
{
	char *copy = q->count < MAX_QUEUED_WARNINGS ? strdup(text) : NULL;

	if (copy)
		q->text[(q->first + q->count++) % MAX_QUEUED_WARNINGS] = copy;
	else
		q->dropped++;
}

const char *warnings_take(struct warning_queue *q)
{
	free(q->taken);
	q->taken = NULL;

	if (q->count) {
		q->taken = q->text[q->first];
		q->first = (q->first + 1) % MAX_QUEUED_WARNINGS;
		q->count--;
		return q->taken;
	}

	if (!q->dropped)
		return NULL;

	snprintf(q->summary, sizeof(q->summary), "%llu more warnings were dropped", q->dropped);
	q->dropped = 0;

	return q->summary;
}

void warnings_free(struct warning_queue *q)
{
	while (warnings_take(q))
		;
}
