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
/* A few tenths of a second of the link; more would only be stale. */
#define OPTO_SPI_MOST_BUFFERED	SZ_2M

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
		dev_err(glue->link.dev, "the FPGA has another design now, with a sensor clock of %u Hz: load the right one, or bind the driver again\n",
			clock_hz);
		return -ENODEV;
	}

	return 0;
}

static int opto_spi_start_stream(void *data, struct opto_block_buffer *blocks)
{
	struct opto_spi *glue = data;

	return opto_drain_start(&glue->drain, blocks);
}

static void opto_spi_stop_stream(void *data)
{
	struct opto_spi *glue = data;

	opto_drain_stop(&glue->drain);
}

static void opto_spi_made_room(void *data)
{
	struct opto_spi *glue = data;

	opto_unpacking_resume(&glue->drain.unpacking);
}

int opto_spi_probe(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	struct spi_driver *spi_driver = to_spi_driver(dev->driver);
	const struct opto_driver *driver = container_of(spi_driver, struct opto_driver, spi);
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

	ret = devm_opto_drain_init(&glue->drain, &glue->link);
	if (ret)
		return ret;

	bus = (struct opto_bus) {
		.regmap = glue->link.regmap,
		.clock_hz = glue->clock_hz,
		.silence_ms = OPTO_SPI_SILENCE_MS,
		.longest_block = OPTO_WIRE_LONGEST_BLOCK,
		.most_buffered = OPTO_SPI_MOST_BUFFERED,
		.connect = opto_spi_connect,
		.start_stream = opto_spi_start_stream,
		.stop_stream = opto_spi_stop_stream,
		.made_room = opto_spi_made_room,
		.data = glue,
	};

	return devm_opto_capture_register(dev, driver->sensor, &bus);
}
EXPORT_SYMBOL_GPL(opto_spi_probe);

void opto_spi_shutdown(struct spi_device *spi)
{
	opto_capture_shutdown(&spi->dev);
}
EXPORT_SYMBOL_GPL(opto_spi_shutdown);
