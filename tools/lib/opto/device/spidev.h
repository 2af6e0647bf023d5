/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A chip on /dev/spidevB.C, for use with no module.
 */
#ifndef LIBOPTO_SPIDEV_H
#define LIBOPTO_SPIDEV_H

#include <linux/spi/spidev.h>

#include <lib/opto/base/context.h>

struct spidev {
	const char *path;
	int fd;
};

/* This also takes a lock, since two programs would garble each other's commands. */
int spidev_open(struct context *ctx, struct spidev *spi, const char *path, u8 mode);
/* One chip-select period. @rx can be NULL. Return: false on failure, with errno. */
bool spidev_transfer(const struct spidev *spi, const void *tx, void *rx, size_t len, u32 hz);
void spidev_close(struct spidev *spi);

#endif
