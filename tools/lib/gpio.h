/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Rising edges on a GPIO line, through the interface that Linux has had since
 * 5.10. Debian 12's libgpiod knows only an older one, which new kernels lack.
 */
#ifndef LIB_GPIO_H
#define LIB_GPIO_H

#include <opto/types.h>

struct gpio_edges;

/* Return: NULL on failure, with errno. */
struct gpio_edges *gpio_edges_open(const char *chip_path, unsigned int line, const char *consumer);
/* Return: the next queued edge's time on the monotonic clock, or 0 if none came. */
s64 gpio_edges_next(struct gpio_edges *edges, s64 timeout_ns);
void gpio_edges_close(struct gpio_edges *edges);

#endif
