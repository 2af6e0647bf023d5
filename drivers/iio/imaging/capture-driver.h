/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A sensor's driver, which binds on every bus that the capture core has glue for.
 */
#ifndef OPTO_CAPTURE_DRIVER_H
#define OPTO_CAPTURE_DRIVER_H

#include <linux/mod_devicetable.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>

#include "capture.h"

/**
 * struct opto_driver - one sensor's driver
 * @sensor: its kind of core
 * @of_match_table: its compatibles, which are the same on both buses
 * @spi_ids: the same without their vendor
 * @platform: filled in by opto_driver_register()
 * @spi: likewise
 */
struct opto_driver {
	const struct opto_sensor *sensor;
	const struct of_device_id *of_match_table;
	const struct spi_device_id *spi_ids;
	struct platform_driver platform;
	struct spi_driver spi;
};

int opto_mmio_probe(struct platform_device *pdev);
void opto_mmio_shutdown(struct platform_device *pdev);
int opto_spi_probe(struct spi_device *spi);
void opto_spi_shutdown(struct spi_device *spi);

/* These are inline, so that the sensor's module owns its drivers. */
static inline int opto_driver_register(struct opto_driver *driver)
{
	const struct device_driver common = {
		.name = driver->sensor->name,
		.of_match_table = driver->of_match_table,
		.pm = pm_sleep_ptr(&opto_capture_pm_ops),
	};
	int ret = 0;

	if (IS_ENABLED(CONFIG_OPTO_CAPTURE_MMIO)) {
		driver->platform.driver = common;
		driver->platform.probe = opto_mmio_probe;
		driver->platform.shutdown = opto_mmio_shutdown;

		ret = platform_driver_register(&driver->platform);
		if (ret)
			return ret;
	}

	if (IS_ENABLED(CONFIG_OPTO_CAPTURE_SPI)) {
		driver->spi.driver = common;
		driver->spi.id_table = driver->spi_ids;
		driver->spi.probe = opto_spi_probe;
		driver->spi.shutdown = opto_spi_shutdown;

		ret = spi_register_driver(&driver->spi);
		if (ret && IS_ENABLED(CONFIG_OPTO_CAPTURE_MMIO))
			platform_driver_unregister(&driver->platform);
	}

	return ret;
}

static inline void opto_driver_unregister(struct opto_driver *driver)
{
	if (IS_ENABLED(CONFIG_OPTO_CAPTURE_SPI))
		spi_unregister_driver(&driver->spi);
	if (IS_ENABLED(CONFIG_OPTO_CAPTURE_MMIO))
		platform_driver_unregister(&driver->platform);
}

#define module_opto_driver(driver) \
	module_driver(driver, opto_driver_register, opto_driver_unregister)

#endif
