/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Raw SPI, to see that the chip models notice what they should.
 */
#ifndef SELFTESTS_SPI_H
#define SELFTESTS_SPI_H

#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "board.h"

/* Return: what came back, until the next call. */
static inline const u8 *spi_raw(const char *path, u8 mode, u32 hz, const u8 *tx, size_t len)
{
	static u8 rx[256];
	struct spi_ioc_transfer xfer = {
		.tx_buf = (uintptr_t)tx, .rx_buf = (uintptr_t)rx, .len = len, .speed_hz = hz,
	};
	int fd = open(path, O_RDWR);

	if (fd < 0 || ioctl(fd, SPI_IOC_WR_MODE, &mode) || ioctl(fd, SPI_IOC_MESSAGE(1), &xfer) < 0)
		fail("transfer on %s failed: %m", path);
	close(fd);

	return rx;
}

#endif
