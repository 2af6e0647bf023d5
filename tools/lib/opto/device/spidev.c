// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "permission.h"
#include "spidev.h"

static int explain_open(struct context *ctx, const char *path)
{
	char advice[ADVICE_SIZE];

	if (errno == ENOENT)
		return ctx_errno(ctx,
				 "%s does not exist: enable SPI, and load no overlay for that chip select",
				 path);

	if (errno == EACCES)
		return ctx_error(ctx, -EACCES, "cannot open %s: permission denied; %s", path,
				 permission_advice(path, false, advice));

	return ctx_errno(ctx, "cannot open %s: %m", path);
}

static int claim(struct context *ctx, const struct spidev *spi, u8 mode)
{
	u8 bits;

	if (flock(spi->fd, LOCK_EX | LOCK_NB))
		return ctx_error(ctx, -EBUSY, "%s is in use by another program", spi->path);

	if (ioctl(spi->fd, SPI_IOC_RD_MODE, &bits))
		return ctx_errno(ctx, "%s is not a spidev device: %m", spi->path);

	/* Keep the board's other bits, such as the chip select's polarity. */
	bits = (bits & ~(SPI_MODE_3 | SPI_LSB_FIRST)) | mode;
	if (ioctl(spi->fd, SPI_IOC_WR_MODE, &bits))
		return ctx_errno(ctx, "%s cannot do SPI mode %u: %m", spi->path, mode);

	return 0;
}

int spidev_open(struct context *ctx, struct spidev *spi, const char *path, u8 mode)
{
	int ret;

	spi->path = path;
	spi->fd = open(path, O_RDWR | O_CLOEXEC);
	if (spi->fd < 0)
		return explain_open(ctx, path);

	ret = claim(ctx, spi, mode);
	if (ret)
		spidev_close(spi);

	return ret;
}

void spidev_close(struct spidev *spi)
{
	close(spi->fd);
	spi->fd = -1;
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
