/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Rising edges on a GPIO line. libgpiod 1.6 and 2.x share no interface, so
 * there is a file for each and the build picks one.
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
