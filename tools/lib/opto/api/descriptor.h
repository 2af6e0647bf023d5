/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The one descriptor that a program polls, whichever of its own a wait depends on at the time.
 */
#ifndef LIBOPTO_API_DESCRIPTOR_H
#define LIBOPTO_API_DESCRIPTOR_H

#include <lib/opto/base/context.h>

/* One that is all zeros is not open. */
struct descriptor {
	bool is_open;
	/* @epoll_fd has @timer_fd, and the descriptor of what is @awaited. */
	int epoll_fd, timer_fd;
	struct awaited awaited;
};

/* It is not readable at first. Return: 0, or an error. */
int descriptor_open(struct context *ctx, struct descriptor *d);
void descriptor_close(struct descriptor *d);

/* From now on it is readable if what is @awaited has come. */
void descriptor_watch(struct descriptor *d, struct awaited awaited);

#endif
