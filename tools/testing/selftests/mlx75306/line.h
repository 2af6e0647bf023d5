/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The line sensor as a program sees it, written from the documentation.
 */
#ifndef SELFTESTS_LINE_H
#define SELFTESTS_LINE_H

#include <fcntl.h>
#include <libgen.h>
#include <poll.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include <kselftest_harness.h>

#include "../lib/board.h"

#define INTEGRATION	"in_intensity_integration_time"

struct scan {
	u8 intensity[144];
	u8 temp;
	u8 mode;
	u16 steps;
	u32 count;
	s64 timestamp;
};

#define PIXEL(scan, n)	((scan).intensity[(n) - 1])

struct line {
	const char *dir;
	const char *spi;
	const char *debug;
	int fd;
};

/* With the default settings and every channel enabled */
static inline void line_open(struct line *l, const char *spi)
{
	l->dir = find_named(spi ? format("/sys/bus/spi/devices/%s/iio:device*", spi) :
			    "/sys/bus/iio/devices/iio:device*", "mlx75306");
	if (!l->dir)
		fail("no mlx75306 is bound");

	l->spi = parent_device(l->dir);
	l->debug = format("/sys/kernel/debug/mlx75306-%s", l->spi);
	l->fd = -1;
	set_all(format("%s/scan_elements/*_en", l->dir), "1");
}

static inline void line_rebind(struct line *l, const char *spi)
{
	unbind("spi", spi);
	errno = try_bind("spi", "mlx75306", spi);
	if (errno)
		fail("cannot bind %s: %m", spi);
	line_open(l, spi);
}

static inline void line_start(struct line *l, unsigned int length)
{
	l->fd = open(format("/dev/%s", basename(strdup(l->dir))), O_RDONLY);
	if (l->fd < 0)
		fail("cannot open the buffer: %m");

	set_int(l->dir, "buffer/length", length);
	set(l->dir, "buffer/enable", "1");
}

/* Also drops what has not been read. */
static inline void line_stop(struct line *l)
{
	set(l->dir, "buffer/enable", "0");
	set(l->dir, "buffer/length", "2");
	close(l->fd);
}

static inline void line_read_bytes(struct line *l, void *data, size_t len)
{
	struct pollfd wait = { .fd = l->fd, .events = POLLIN };

	for (ssize_t n; len; len -= n, data += n) {
		if (poll(&wait, 1, 5000) != 1)
			fail("no scan for 5 s");
		n = read(l->fd, data, len);
		if (n < 0)
			fail("cannot read the buffer: %m");
	}
}

/* The result lives until the test ends. */
static inline struct scan *line_read(struct line *l, unsigned int count)
{
	struct scan *scans = calloc(count, sizeof(*scans));

	line_read_bytes(l, scans, count * sizeof(*scans));

	return scans;
}

static inline struct scan *line_capture(struct line *l, unsigned int count)
{
	struct scan *scans;

	line_start(l, 1024);
	scans = line_read(l, count);
	line_stop(l);

	return scans;
}

/* The first scan whose integration ended after now */
static inline struct scan line_fresh(struct line *l)
{
	s64 now = now_ns();
	struct scan scan;

	do {
		line_read_bytes(l, &scan, sizeof(scan));
	} while (scan.timestamp < now);

	return scan;
}

static inline unsigned int missing(const struct scan *scans, unsigned int count)
{
	return scans[count - 1].count - scans[0].count + 1 - count;
}

static inline int compare_s64(const void *a, const void *b)
{
	return (*(const s64 *)a > *(const s64 *)b) - (*(const s64 *)a < *(const s64 *)b);
}

/* The median time between @scans, which a stall or two does not move */
static inline s64 period(const struct scan *scans, unsigned int count)
{
	s64 *steps = calloc(--count, sizeof(*steps));

	for (unsigned int i = 0; i < count; i++)
		steps[i] = scans[i + 1].timestamp - scans[i].timestamp;
	qsort(steps, count, sizeof(*steps), compare_s64);

	return steps[count / 2];
}

static inline s64 line_lost(struct line *l)
{
	return sum_all(format("%s/lost/*", l->debug));
}

#endif
