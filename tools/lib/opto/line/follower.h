/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * An integration time that follows the light, while the lines keep coming.
 */
#ifndef LIBOPTO_LINE_FOLLOWER_H
#define LIBOPTO_LINE_FOLLOWER_H

#include <opto/types.h>

/* Only @longest_ns is for the caller to set. */
struct follower {
	u32 longest_ns;
	/* Until it has settled, it looks only briefly, and the lines are of no other use. */
	bool is_settled;
	int steps;
	/* The highest light since the last decision, and for how long it has been looked for */
	float peak;
	s64 looked_ns;
};

/* Take in the @light of a line that was integrated for @ns. Return: the time to use from now. */
u32 follower_judge(struct follower *f, u32 ns, float light);

#endif
