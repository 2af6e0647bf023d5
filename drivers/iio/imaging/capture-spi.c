// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: a core behind its SPI bridge
 */

#include <linux/export.h>
#include <linux/spi/spi.h>

#include "capture-drain.h"
#include "capture-driver.h"

/* The FPGA's clock may run a little slow, and its pins then need time to fall. */
#define OPTO_SPI_SILENCE_MS	(OPTO_LINK_SILENCE_MS + 50)

struct opto_spi {
	struct opto_link link;
	struct opto_drain drain;
	u32 clock_hz;
};

static int opto_spi_connect(void *data)
{
	struct opto_spi *glue = data;
	u32 clock_hz;
	int ret;

	ret = opto_link_open(&glue->link, &clock_hz);
	if (ret)
		return ret;

	if (clock_hz != glue->clock_hz) {
		dev_err(&glue->link.spi->dev, "the FPGA has another design now, with a sensor clock of %u Hz: load the right one, or bind the driver again\n",
			clock_hz);
		return -ENODEV;
	}

	return 0;
}

static int opto_spi_start_stream(void *data, u32 frame_bytes)
{
	struct opto_spi *glue = data;

	return opto_drain_start(&glue->drain, frame_bytes);
}

static void opto_spi_stop_stream(void *data)
{
	struct opto_spi *glue = data;

	opto_drain_stop(&glue->drain);
}

int opto_spi_probe(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	struct spi_driver *spi_driver = to_spi_driver(dev->driver);
	const struct opto_driver *driver = container_of(spi_driver, struct opto_driver, spi);
	struct opto_block_buffer *blocks;
	struct iio_dev *indio_dev;
	struct opto_spi *glue;
	struct opto_bus bus;
	int ret;

	glue = devm_kzalloc(dev, sizeof(*glue), GFP_KERNEL);
	if (!glue)
		return -ENOMEM;

	ret = devm_opto_link_init(&glue->link, spi);
	if (ret)
		return ret;

	ret = opto_link_open(&glue->link, &glue->clock_hz);
	if (ret)
		return ret;

	blocks = devm_opto_block_buffer_alloc(dev, glue->link.longest_block);
	if (IS_ERR(blocks))
		return PTR_ERR(blocks);

	ret = devm_opto_drain_init(&glue->drain, &glue->link, blocks);
	if (ret)
		return ret;

	bus = (struct opto_bus) {
		.regmap = glue->link.regmap,
		.clock_hz = glue->clock_hz,
		.silence_ms = OPTO_SPI_SILENCE_MS,
		.connect = opto_spi_connect,
		.start_stream = opto_spi_start_stream,
		.stop_stream = opto_spi_stop_stream,
		.data = glue,
		.set_read_error = opto_block_buffer_set_error,
		.read_error = opto_block_buffer_error,
	};

	indio_dev = devm_opto_capture_create(dev, driver->sensor, &bus);
	if (IS_ERR(indio_dev))
		return PTR_ERR(indio_dev);

	return devm_opto_register_with_block_buffer(dev, indio_dev, blocks);
}
EXPORT_SYMBOL_GPL(opto_spi_probe);

void opto_spi_shutdown(struct spi_device *spi)
{
	opto_capture_shutdown(&spi->dev);
}
EXPORT_SYMBOL_GPL(opto_spi_shutdown);
