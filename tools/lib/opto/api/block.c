// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include <opto/mlx75306.h>

#include "block.h"

/* Return: @array with room for @bytes; or as it was, if that sets @failed. */
static void *grow(void *array, size_t bytes, bool *failed)
{
	void *larger = realloc(array, bytes);

	*failed |= !larger;

	return larger ?: array;
}

int block_reserve(struct context *ctx, struct block *b, int lines)
{
	bool failed = false;

	if (lines <= b->room)
		return 0;

	b->levels = grow(b->levels, lines * sizeof(*b->levels) * MLX75306_NUM_PIXELS, &failed);
	b->sequence = grow(b->sequence, lines * sizeof(*b->sequence), &failed);
	b->lost = grow(b->lost, lines * sizeof(*b->lost), &failed);
	b->timestamp_ns = grow(b->timestamp_ns, lines * sizeof(*b->timestamp_ns), &failed);
	b->integration_s = grow(b->integration_s, lines * sizeof(*b->integration_s), &failed);
	b->temperature_c = grow(b->temperature_c, lines * sizeof(*b->temperature_c), &failed);
	b->saturated = grow(b->saturated, lines * sizeof(*b->saturated), &failed);
	if (failed)
		return ctx_no_memory(ctx);

	b->room = lines;

	return 0;
}

bool block_put(struct block *b, int index, const struct opto_line *line)
{
	const struct opto_stamp *stamp = line->stamp;

	if (index && (line->first_pixel != b->view.first_pixel || line->pixels != b->view.pixels))
		return false;

	memcpy(b->levels + index * line->pixels, line->levels, line->pixels * sizeof(*b->levels));
	b->sequence[index] = stamp->sequence;
	b->lost[index] = stamp->lost;
	b->timestamp_ns[index] = stamp->timestamp_ns;
	b->integration_s[index] = stamp->integration_s;
	b->temperature_c[index] = stamp->temperature_c;
	b->saturated[index] = line->saturated;

	b->view.settings = stamp->settings;
	b->view.lines = index + 1;
	b->view.pixels = line->pixels;
	b->view.first_pixel = line->first_pixel;

	return true;
}

const struct opto_block *block_view(struct block *b)
{
	b->view.levels = b->levels;
	b->view.sequence = b->sequence;
	b->view.lost = b->lost;
	b->view.timestamp_ns = b->timestamp_ns;
	b->view.integration_s = b->integration_s;
	b->view.temperature_c = b->temperature_c;
	b->view.saturated = b->saturated;

	return &b->view;
}

void block_free(struct block *b)
{
	free(b->levels);
	free(b->sequence);
	free(b->lost);
	free(b->timestamp_ns);
	free(b->integration_s);
	free(b->temperature_c);
	free(b->saturated);
	*b = (struct block) { };
}
