// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <opto/types.h>

#include "median.h"

/* Move those under @pivot, or also those equal, to the front; noise would defeat a branch. */
static int partition(float *v, int count, float pivot, bool or_equal)
{
	int front = 0;

	for (int i = 0; i < count; i++) {
		float value = v[i];

		v[i] = v[front];
		v[front] = value;
		front += or_equal ? value <= pivot : value < pivot;
	}

	return front;
}

float select_rank(float *v, int count, int k)
{
	u32 random = 1;

	for (;;) {
		float pivot;
		int under, equal;

		random = random * 1664525 + 1013904223;
		pivot = v[(random >> 8) % count];
		under = partition(v, count, pivot, false);
		if (k < under) {
			count = under;
			continue;
		}

		/* Counts repeat, so set the pivot's equals aside when nothing else moves. */
		equal = under ? 0 : partition(v, count, pivot, true);
		if (k < equal)
			return pivot;
		v += under + equal;
		k -= under + equal;
		count -= under + equal;
	}
}

float median(float *values, int count)
{
	float upper = select_rank(values, count, count / 2), lower = values[0];

	if (count % 2)
		return upper;

	for (int i = 1; i < count / 2; i++)
		lower = max(lower, values[i]);

	return (lower + upper) / 2;
}
