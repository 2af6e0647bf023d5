/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Rising edges on a GPIO line, through libgpiod. Its versions 1.6 and 2 have little in
 * common, so each has a file of its own.
 */
#ifndef LIBOPTO_GPIO_H
#define LIBOPTO_GPIO_H

#include <opto/types.h>

struct gpio_edges;

/*
 * Return: the edges, for gpio_edges_close(); or NULL, with errno. That is EPROTONOSUPPORT if
 * the kernel lacks the interface that libgpiod 1.6 uses.
 */
struct gpio_edges *gpio_edges_open(const char *chip_path, unsigned int line, const char *consumer);

/* Return: the next queued edge's time on the monotonic clock, or 0 if none came. */
s64 gpio_edges_next(struct gpio_edges *edges, s64 timeout_ns);

/* @edges can be NULL. This leaves errno as it is. */
void gpio_edges_close(struct gpio_edges *edges);

#endif
