// SPDX-License-Identifier: GPL-2.0-only

#include <gpiod.h>

#include "cli.h"
#include "gpio.h"

struct gpio_edges {
	struct gpiod_chip *chip;
	struct gpiod_line *line;
};

struct gpio_edges *gpio_edges_open(const char *chip_path, unsigned int line, const char *consumer)
{
	struct gpio_edges *edges = xcalloc(1, sizeof(*edges));
	int error;

	edges->chip = gpiod_chip_open(chip_path);
	if (edges->chip)
		edges->line = gpiod_chip_get_line(edges->chip, line);
	if (edges->line && !gpiod_line_request_rising_edge_events(edges->line, consumer))
		return edges;

	error = errno;
	gpio_edges_close(edges);
	errno = error;

	return NULL;
}

s64 gpio_edges_next(struct gpio_edges *edges, s64 timeout_ns)
{
	struct timespec timeout = { timeout_ns / NSEC_PER_SEC, timeout_ns % NSEC_PER_SEC };
	struct gpiod_line_event event;

	if (gpiod_line_event_wait(edges->line, &timeout) <= 0 ||
	    gpiod_line_event_read(edges->line, &event))
		return 0;

	return (s64)event.ts.tv_sec * NSEC_PER_SEC + event.ts.tv_nsec;
}

void gpio_edges_close(struct gpio_edges *edges)
{
	if (edges->chip)
		gpiod_chip_close(edges->chip);
	free(edges);
}
