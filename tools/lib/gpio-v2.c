// SPDX-License-Identifier: GPL-2.0-only

#include <gpiod.h>
#include <stdlib.h>

#include "cli.h"
#include "gpio.h"

struct gpio_edges {
	struct gpiod_line_request *request;
	struct gpiod_edge_event_buffer *events;
};

static struct gpiod_line_request *request_line(struct gpiod_chip *chip, unsigned int line,
					       const char *consumer)
{
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	struct gpiod_request_config *config = gpiod_request_config_new();
	struct gpiod_line_config *lines = gpiod_line_config_new();
	struct gpiod_line_request *request = NULL;

	if (!settings || !config || !lines)
		die("out of memory");

	gpiod_request_config_set_consumer(config, consumer);
	if (!gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT) &&
	    !gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_RISING) &&
	    !gpiod_line_config_add_line_settings(lines, &line, 1, settings))
		request = gpiod_chip_request_lines(chip, config, lines);

	gpiod_line_config_free(lines);
	gpiod_request_config_free(config);
	gpiod_line_settings_free(settings);

	return request;
}

struct gpio_edges *gpio_edges_open(const char *chip_path, unsigned int line, const char *consumer)
{
	struct gpiod_chip *chip = gpiod_chip_open(chip_path);
	struct gpiod_line_request *request;
	struct gpio_edges *edges;
	int error;

	if (!chip)
		return NULL;

	request = request_line(chip, line, consumer);
	error = errno;
	gpiod_chip_close(chip);
	errno = error;
	if (!request)
		return NULL;

	edges = xcalloc(1, sizeof(*edges));
	edges->request = request;
	edges->events = gpiod_edge_event_buffer_new(1);
	if (!edges->events)
		die("out of memory");

	return edges;
}

s64 gpio_edges_next(struct gpio_edges *edges, s64 timeout_ns)
{
	struct gpiod_edge_event *event;

	if (gpiod_line_request_wait_edge_events(edges->request, timeout_ns) <= 0 ||
	    gpiod_line_request_read_edge_events(edges->request, edges->events, 1) != 1)
		return 0;

	event = gpiod_edge_event_buffer_get_event(edges->events, 0);

	return gpiod_edge_event_get_timestamp_ns(event);
}

void gpio_edges_close(struct gpio_edges *edges)
{
	gpiod_edge_event_buffer_free(edges->events);
	gpiod_line_request_release(edges->request);
	free(edges);
}
