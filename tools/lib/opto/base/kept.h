/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Copies of texts, in a list that is freed all at once. An empty list is NULL.
 */
#ifndef LIBOPTO_KEPT_H
#define LIBOPTO_KEPT_H

#include <stdlib.h>
#include <string.h>

struct kept_text {
	struct kept_text *next;
	char text[];
};

/* Return: a copy of @text that lasts as long as @list; NULL if memory has run out. */
static inline const char *kept_add(struct kept_text **list, const char *text)
{
	struct kept_text *kept;

	kept = malloc(sizeof(*kept) + strlen(text) + 1);
	if (!kept)
		return NULL;

	kept->next = *list;
	*list = kept;

	return strcpy(kept->text, text);
}

static inline void kept_free(struct kept_text *list)
{
	while (list) {
		struct kept_text *next = list->next;

		free(list);
		list = next;
	}
}

#endif
