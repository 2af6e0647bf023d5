// SPDX-License-Identifier: GPL-2.0-only

#include <fcntl.h>
#include <linux/gpio.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli.h"
#include "gpio.h"

struct gpio_edges {
	int fd;
};

struct gpio_edges *gpio_edges_open(const char *chip_path, unsigned int line, const char *consumer)
{
	struct gpio_v2_line_request request = {
		.offsets = { line },
		.num_lines = 1,
		.config.flags = GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING,
	};
	struct gpio_edges *edges;
	int chip, ret, error;

	snprintf(request.consumer, sizeof(request.consumer), "%s", consumer);

	chip = open(chip_path, O_RDWR | O_CLOEXEC);
	if (chip < 0)
		return NULL;

	ret = ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request);
	error = errno;
	close(chip);
	if (ret < 0) {
		errno = error;
		return NULL;
	}

	edges = xcalloc(1, sizeof(*edges));
	edges->fd = request.fd;

	return edges;
}

s64 gpio_edges_next(struct gpio_edges *edges, s64 timeout_ns)
{
	struct timespec timeout = { timeout_ns / NSEC_PER_SEC, timeout_ns % NSEC_PER_SEC };
	struct pollfd wait = { .fd = edges->fd, .events = POLLIN };
	struct gpio_v2_line_event event;

	if (ppoll(&wait, 1, &timeout, NULL) <= 0)
		return 0;
	if (read(edges->fd, &event, sizeof(event)) != sizeof(event))
		return 0;

	return event.timestamp_ns;
}

void gpio_edges_close(struct gpio_edges *edges)
{
	close(edges->fd);
	free(edges);
}
