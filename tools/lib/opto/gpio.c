// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <fcntl.h>
#include <linux/gpio.h>
#include <poll.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "clock.h"
#include "gpio.h"

int gpio_edges_open(const char *chip_path, unsigned int line, const char *consumer)
{
	struct gpio_v2_line_request request = {
		.offsets = { line },
		.num_lines = 1,
		.config.flags = GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING,
	};
	int chip, ret, error;

	snprintf(request.consumer, sizeof(request.consumer), "%s", consumer);

	chip = open(chip_path, O_RDWR | O_CLOEXEC);
	if (chip < 0)
		return -1;

	ret = ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request);
	error = errno;
	close(chip);
	if (ret < 0) {
		errno = error;
		return -1;
	}

	return request.fd;
}

s64 gpio_edges_next(int edges, s64 timeout_ns)
{
	struct timespec timeout = ns_to_timespec(timeout_ns);
	struct pollfd wait = { .fd = edges, .events = POLLIN };
	struct gpio_v2_line_event event;

	if (ppoll(&wait, 1, &timeout, NULL) <= 0)
		return 0;
	if (read(edges, &event, sizeof(event)) != sizeof(event))
		return 0;

	return event.timestamp_ns;
}
