/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Rising edges on a GPIO line, through the interface that Linux has had since
 * 5.10. Debian 12's libgpiod knows only an older one, which new kernels lack.
 */
#ifndef LIBOPTO_GPIO_H
#define LIBOPTO_GPIO_H

#include <opto/types.h>

/* Return: a descriptor that gives the edges, for the caller to close; or -1, with errno. */
int gpio_edges_open(const char *chip_path, unsigned int line, const char *consumer);

/* Return: the next queued edge's time on the monotonic clock, or 0 if none came. */
s64 gpio_edges_next(int edges, s64 timeout_ns);

#endif
