/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The frames' checksum, for a file that has included lanes.h.
 */
#ifndef LIBOPTO_CHECKSUM_LOOP_H
#define LIBOPTO_CHECKSUM_LOOP_H

#define WORD_LANES	(LANES / 2)
/* Two vectors a step, so that one's additions need not wait for the other's */
#define STEP_WORDS	(2 * WORD_LANES)

/*
 * Each lane sums every STEP_WORDS-th word. A word counts in the lane's sum of sums once for each
 * step that is left, and in the true one once for each word that is left.
 */
static struct checksum checksum_of_steps(const u8 *bytes, size_t steps)
{
	struct checksum total = { .words = steps * STEP_WORDS };
	vwords sum[2] = { }, sums[2] = { };

	for (size_t step = 0; step < steps; step++) {
#pragma GCC unroll 2
		for (int half = 0; half < 2; half++, bytes += sizeof(vwords)) {
			vwords words;

			memcpy(&words, bytes, sizeof(words));
			sum[half] += words;
			sums[half] += sum[half];
		}
	}

#pragma GCC unroll 8
	for (int lane = 0; lane < STEP_WORDS; lane++) {
		u64 lane_sum = sum[lane / WORD_LANES][lane % WORD_LANES];
		u64 lane_sums = sums[lane / WORD_LANES][lane % WORD_LANES];

		total.sum += lane_sum;
		total.sum_of_sums += STEP_WORDS * lane_sums - lane * lane_sum;
	}

	return total;
}

static void checksum(struct checksum *c, const void *words, size_t count)
{
	struct checksum most = checksum_of_steps(words, count / STEP_WORDS);

	checksum_append(c, &most);

	for (size_t i = most.words; i < count; i++) {
		u64 word;

		memcpy(&word, (const u8 *)words + i * sizeof(word), sizeof(word));
		checksum_add_word(c, word);
	}
}

#endif
