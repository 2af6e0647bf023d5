/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A chip on /dev/spidevB.C, for use with no module.
 */
#ifndef LIB_SPIDEV_H
#define LIB_SPIDEV_H

#include <opto/types.h>

struct spidev {
	const char *path;
	int fd;
};

/* Also takes a lock, since two programs would garble each other's commands. */
void spidev_open(struct spidev *spi, const char *path, u8 mode);
/* One chip-select period. @rx can be NULL. Return: false on failure, with errno. */
bool spidev_transfer(const struct spidev *spi, const void *tx, void *rx, size_t len, u32 hz);

#endif
