// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <lib/opto/base/clock.h>

#include "descriptor.h"

static int add_input(const struct descriptor *d, int fd)
{
	return epoll_ctl(d->epoll_fd, EPOLL_CTL_ADD, fd, &(struct epoll_event) { EPOLLIN, { } });
}

int descriptor_open(struct context *ctx, struct descriptor *d)
{
	int ret;

	*d = (struct descriptor) {
		.is_open = true,
		.epoll_fd = epoll_create1(EPOLL_CLOEXEC),
		.timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC),
		.awaited.fd = -1,
	};
	if (d->epoll_fd >= 0 && d->timer_fd >= 0 && !add_input(d, d->timer_fd))
		return 0;

	ret = ctx_errno(ctx, "cannot make a descriptor to poll: %m");
	descriptor_close(d);

	return ret;
}

void descriptor_close(struct descriptor *d)
{
	if (d->is_open) {
		close(d->epoll_fd);
		close(d->timer_fd);
	}

	d->is_open = false;
}

void descriptor_watch(struct descriptor *d, struct awaited awaited)
{
	const struct itimerspec alarm = { .it_value = ns_to_timespec(awaited.until_ns) };

	/* The old one may have been closed, and its number given to the new one. */
	if (d->awaited.fd >= 0)
		epoll_ctl(d->epoll_fd, EPOLL_CTL_DEL, d->awaited.fd, NULL);
	if (awaited.fd >= 0)
		add_input(d, awaited.fd);

	if (awaited.until_ns != d->awaited.until_ns)
		timerfd_settime(d->timer_fd, TFD_TIMER_ABSTIME, &alarm, NULL);

	d->awaited = awaited;
}
