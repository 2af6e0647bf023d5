/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Warnings that wait for the program to take them. It may never do so, hence the limit.
 */
#ifndef LIBOPTO_API_WARNINGS_H
#define LIBOPTO_API_WARNINGS_H

#include <lib/opto/libopto.h>
#include <opto/types.h>

#define MAX_QUEUED_WARNINGS	64

struct warning {
	enum opto_warning_code code;
	char *text;
};

struct warning_queue {
	struct warning ring[MAX_QUEUED_WARNINGS];
	unsigned int first, count;
	/* Warnings that found no room, and the one that tells of them */
	u64 dropped;
	char summary[64];
	/* The warning that the program has last taken */
	struct warning taken;
};

void warnings_add(struct warning_queue *q, enum opto_warning_code code, const char *text);

/* Return: the oldest warning, valid until the next call; or NULL. */
const char *warnings_take(struct warning_queue *q);

void warnings_free(struct warning_queue *q);

#endif
