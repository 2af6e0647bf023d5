// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "warnings.h"

void warnings_add(struct warning_queue *q, enum opto_warning_code code, const char *text)
{
	char *copy = q->count < MAX_QUEUED_WARNINGS ? strdup(text) : NULL;

	if (copy)
		q->ring[(q->first + q->count++) % MAX_QUEUED_WARNINGS] =
			(struct warning) { code, copy };
	else
		q->dropped++;
}

const char *warnings_take(struct warning_queue *q)
{
	free(q->taken.text);
	q->taken = (struct warning) { };

	if (q->count) {
		q->taken = q->ring[q->first];
		q->first = (q->first + 1) % MAX_QUEUED_WARNINGS;
		q->count--;
		return q->taken.text;
	}

	if (!q->dropped)
		return NULL;

	snprintf(q->summary, sizeof(q->summary), "%llu more warnings were dropped", q->dropped);
	q->dropped = 0;
	q->taken.code = OPTO_WARNING_DROPPED;

	return q->summary;
}

void warnings_free(struct warning_queue *q)
{
	while (warnings_take(q))
		;
}
