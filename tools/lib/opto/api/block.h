/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The arrays in which lines are gathered for opto_block().
 */
#ifndef LIBOPTO_API_BLOCK_H
#define LIBOPTO_API_BLOCK_H

#include <lib/opto/base/context.h>

/* One that is all zeros is empty. */
struct block {
	struct opto_block view;
	/* In lines, each of the widest window */
	int room;
	float *levels;
	uint64_t *sequence, *lost;
	int64_t *timestamp_ns;
	double *integration_s, *temperature_c;
	uint8_t *saturated;
};

/* Make room for @lines, and keep those that there are. */
int block_reserve(struct context *ctx, struct block *b, int lines);

/* Put @line at @index, and make it the last. Return: false if it has other pixels than the rest. */
bool block_put(struct block *b, int index, const struct opto_line *line);

const struct opto_block *block_view(struct block *b);

void block_free(struct block *b);

#endif
