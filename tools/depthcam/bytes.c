// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli/cli.h>

#include "bytes.h"

void put_bytes(struct bytes *b, const void *data, size_t len)
{
	if (b->len + len >= b->room) {
		b->room = 2 * (b->len + len) + 1;
		b->data = realloc(b->data, b->room);
		if (!b->data)
			die("out of memory");
	}

	memcpy(b->data + b->len, data, len);
	b->len += len;
}
