// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * Edges through libgpiod 1.6, which is all that Debian 12 has.
 */

#include <gpiod.h>
#include <stdlib.h>

#include <lib/opto/base/clock.h>

#include "gpio.h"

/* Only version 1 defines this. */
#ifdef GPIOD_LINE_BULK_MAX_LINES

struct gpio_edges {
	struct gpiod_chip *chip;
	struct gpiod_line *line;
};

static bool request_line(struct gpio_edges *edges, unsigned int line, const char *consumer)
{
	edges->line = gpiod_chip_get_line(edges->chip, line);
	if (edges->line)
		return !gpiod_line_request_rising_edge_events(edges->line, consumer);

	/* The chip has that line, so it is the question that the kernel does not know. */
	if (errno == EINVAL && line < gpiod_chip_num_lines(edges->chip))
		errno = EPROTONOSUPPORT;

	return false;
}

struct gpio_edges *gpio_edges_open(const char *chip_path, unsigned int line, const char *consumer)
{
	struct gpio_edges *edges = calloc(1, sizeof(*edges));

	if (!edges)
		return NULL;

	edges->chip = gpiod_chip_open(chip_path);
	if (edges->chip && request_line(edges, line, consumer))
		return edges;

	gpio_edges_close(edges);

	return NULL;
}

s64 gpio_edges_next(struct gpio_edges *edges, s64 timeout_ns)
{
	struct timespec timeout = ns_to_timespec(timeout_ns);
	struct gpiod_line_event event;

	if (gpiod_line_event_wait(edges->line, &timeout) <= 0)
		return 0;
	if (gpiod_line_event_read(edges->line, &event))
		return 0;

	return timespec_to_ns(event.ts);
}

void gpio_edges_close(struct gpio_edges *edges)
{
	int error = errno;

	if (edges && edges->chip)
		gpiod_chip_close(edges->chip);
	free(edges);

	errno = error;
}

#endif
