// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/cli.h>

#include "splitter.h"

static void drop(struct splitter *s, unsigned int len)
{
	s->count -= len;
	s->passed += len;
	memmove(s->miso, s->miso + len, s->count);
	memmove(s->mosi, s->mosi + len, s->count);
	memmove(s->line, s->line + len, s->count * sizeof(*s->line));
}

static void emit(struct splitter *s, unsigned int len, bool cut)
{
	struct transfer transfer = { .line = s->line[0], .len = len, .cut = cut };

	if (intact_length(s->mosi, s->count))
		die("%s: line %lu: the read-out is on MOSI; swap MOSI and MISO in the analyser",
		    s->name, s->line[0]);

	memcpy(transfer.miso, s->miso, min(len, sizeof(transfer.miso)));
	memcpy(transfer.command, s->mosi, sizeof(transfer.command));
	transfer.has_command = len >= MLX75306_CMD_LEN && !is_idle_line(s->mosi);

	s->take(&transfer, s->data);
	drop(s, len);
}

/* Return: the length that the first bytes claim as a read-out, or 0 if they start none. */
static unsigned int claimed_length(const struct splitter *s)
{
	u8 asked[MLX75306_AT_WINDOW + 2] = { [MLX75306_AT_WINDOW] = s->mosi[1], s->mosi[2] };

	if (s->count >= MLX75306_CMD_LEN && readout_bits(s->mosi[0]))
		return readout_length(asked, readout_bits(s->mosi[0]));

	if (s->count < MLX75306_FRAME_MIN_LEN ||
	    (s->miso[MLX75306_AT_SANITY] & MLX75306_SANITY_FLAGS) != MLX75306_SANITY_FLAGS ||
	    !is_exposure_op(s->miso[MLX75306_AT_PREVIOUS]))
		return 0;

	for (u8 bits = 8; bits; bits /= 2)
		if (mlx75306_status_ok(s->miso, bits))
			return readout_length(s->miso, bits);

	return 0;
}

static bool has_sanity_byte(const struct splitter *s, unsigned int at)
{
	return at + MLX75306_CMD_LEN <= s->count && s->miso[at] & MLX75306_SANITY_USER_MODE &&
	       !is_idle_line(s->miso + at);
}

static bool starts_with_command(const struct splitter *s)
{
	if (s->count < MLX75306_CMD_LEN)
		return false;
	if (s->count == MLX75306_CMD_LEN || is_short_op(s->mosi[0]))
		return true;
	if (intact_length(s->miso + MLX75306_CMD_LEN, s->count - MLX75306_CMD_LEN))
		return true;
	if (claimed_length(s))
		return false;

	/* MISO is undefined during an exposure command, so the next transfer has to vouch. */
	return has_sanity_byte(s, 0) || has_sanity_byte(s, MLX75306_CMD_LEN);
}

/* Damage reaches as far as it claims, but never into the next read-out or its exposure. */
static void emit_damaged(struct splitter *s, bool at_end)
{
	unsigned int claimed = claimed_length(s);
	unsigned int len = min(claimed ?: MLX75306_FRAME_MAX_LEN, s->count);
	int next = find_intact(s->miso, s->count);
	bool cut_at_start, cut_at_end;

	if (next > MLX75306_CMD_LEN)
		next -= MLX75306_CMD_LEN;
	if (next > 0)
		len = min(len, (unsigned int)next);

	cut_at_start = !s->in_step && s->passed + len < MLX75306_FRAME_MAX_LEN && len != claimed;
	cut_at_end = at_end && len == s->count && len < max(claimed, MLX75306_FRAME_MIN_LEN + 0U);

	emit(s, len, cut_at_start || cut_at_end);
}

static void emit_first(struct splitter *s, bool at_end)
{
	unsigned int len = intact_length(s->miso, s->count);

	if (len) {
		s->in_step = true;
		emit(s, len, false);
	} else if (starts_with_command(s)) {
		/* A trace's last three bytes may be the start of a read-out. */
		emit(s, MLX75306_CMD_LEN, at_end && s->count == MLX75306_CMD_LEN);
	} else {
		emit_damaged(s, at_end);
	}
}

void splitter_add(struct splitter *s, u8 miso, int mosi, unsigned long line)
{
	if (s->count == SPLITTER_BYTES)
		emit_first(s, false);

	s->miso[s->count] = miso;
	/* A missing MOSI reads as a line that is idle. */
	s->mosi[s->count] = mosi == NO_MOSI ? 0 : mosi;
	s->line[s->count] = line;
	s->count++;
}

void splitter_boundary(struct splitter *s)
{
	bool short_of_a_frame = s->count < MLX75306_FRAME_MAX_LEN && s->count != claimed_length(s);

	/* Between two edges lies one transfer, unless intact read-outs show that it is several. */
	if (s->count && !s->passed && find_intact(s->miso, s->count) < 0)
		emit(s, s->count, !s->in_step && short_of_a_frame);

	while (s->count)
		emit_first(s, false);

	s->passed = 0;
	s->in_step = true;
}

void splitter_end(struct splitter *s)
{
	while (s->count)
		emit_first(s, true);
}
