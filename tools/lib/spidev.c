// SPDX-License-Identifier: GPL-2.0-only

#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include "cli.h"
#include "permission.h"
#include "spidev.h"

void spidev_open(struct spidev *spi, const char *path, u8 mode)
{
	u8 bits;

	spi->path = path;
	spi->fd = open(path, O_RDWR | O_CLOEXEC);
	if (spi->fd < 0 && errno == ENOENT)
		die("%s does not exist: enable SPI, and load no overlay for that chip select",
		    path);
	if (spi->fd < 0 && errno == EACCES)
		die("cannot open %s: permission denied; %s", path, permission_advice(path, false));
	if (spi->fd < 0)
		die("cannot open %s: %m", path);

	if (flock(spi->fd, LOCK_EX | LOCK_NB))
		die("%s is in use by another program", path);

	/* Keep the board's other bits, such as the chip select's polarity. */
	if (ioctl(spi->fd, SPI_IOC_RD_MODE, &bits))
		die("%s is not a spidev device: %m", path);
	bits = (bits & ~(SPI_MODE_3 | SPI_LSB_FIRST)) | mode;
	if (ioctl(spi->fd, SPI_IOC_WR_MODE, &bits))
		die("%s cannot do SPI mode %u: %m", path, mode);
}

bool spidev_transfer(const struct spidev *spi, const void *tx, void *rx, size_t len, u32 hz)
{
	struct spi_ioc_transfer xfer = {
		.tx_buf = (uintptr_t)tx,
		.rx_buf = (uintptr_t)rx,
		.len = len,
		.speed_hz = hz,
		.bits_per_word = 8,
	};
	int ret = ioctl(spi->fd, SPI_IOC_MESSAGE(1), &xfer);

	if (ret >= 0 && (size_t)ret != len)
		errno = EIO;

	return ret >= 0 && (size_t)ret == len;
}
