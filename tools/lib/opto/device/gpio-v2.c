// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * Edges through libgpiod 2.
 */

#include <gpiod.h>
#include <stdlib.h>

#include "gpio.h"

/* Only version 1 defines this. */
#ifndef GPIOD_LINE_BULK_MAX_LINES

struct gpio_edges {
	struct gpiod_chip *chip;
	struct gpiod_line_settings *settings;
	struct gpiod_line_config *lines;
	struct gpiod_request_config *config;
	struct gpiod_line_request *request;
	struct gpiod_edge_event_buffer *events;
};

static bool request_line(struct gpio_edges *edges, unsigned int line, const char *consumer)
{
	edges->settings = gpiod_line_settings_new();
	edges->lines = gpiod_line_config_new();
	edges->config = gpiod_request_config_new();
	edges->events = gpiod_edge_event_buffer_new(1);
	if (!edges->settings || !edges->lines || !edges->config || !edges->events)
		return false;

	gpiod_line_settings_set_direction(edges->settings, GPIOD_LINE_DIRECTION_INPUT);
	gpiod_line_settings_set_edge_detection(edges->settings, GPIOD_LINE_EDGE_RISING);
	if (gpiod_line_config_add_line_settings(edges->lines, &line, 1, edges->settings))
		return false;

	gpiod_request_config_set_consumer(edges->config, consumer);
	edges->request = gpiod_chip_request_lines(edges->chip, edges->config, edges->lines);

	return edges->request;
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
	struct gpiod_edge_event *event;

	if (gpiod_line_request_wait_edge_events(edges->request, timeout_ns) <= 0)
		return 0;
	if (gpiod_line_request_read_edge_events(edges->request, edges->events, 1) != 1)
		return 0;

	event = gpiod_edge_event_buffer_get_event(edges->events, 0);

	return gpiod_edge_event_get_timestamp_ns(event);
}

/* Each of libgpiod's functions here takes NULL. */
void gpio_edges_close(struct gpio_edges *edges)
{
	int error = errno;

	if (!edges)
		return;

	gpiod_edge_event_buffer_free(edges->events);
	gpiod_line_request_release(edges->request);
	gpiod_request_config_free(edges->config);
	gpiod_line_config_free(edges->lines);
	gpiod_line_settings_free(edges->settings);
	gpiod_chip_close(edges->chip);
	free(edges);

	errno = error;
}

#endif
