/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A frame's checksum, as struct opto_trailer defines it. Those of two runs of words give that
 * of both, so the parts of a frame can be summed in any order.
 */
#ifndef LIBOPTO_CHECKSUM_H
#define LIBOPTO_CHECKSUM_H

#include <opto/types.h>

struct checksum {
	u64 sum, sum_of_sums;
	/* How many words have been summed */
	u64 words;
};

static inline void checksum_add_word(struct checksum *c, u64 word)
{
	c->sum += word;
	c->sum_of_sums += c->sum;
	c->words++;
}

static inline void checksum_append(struct checksum *c, const struct checksum *next)
{
	c->sum_of_sums += next->words * c->sum + next->sum_of_sums;
	c->sum += next->sum;
	c->words += next->words;
}

#endif
