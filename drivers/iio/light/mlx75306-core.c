// SPDX-License-Identifier: GPL-2.0-only
/*
 * Melexis MLX75306 linear optical array: probe and power management
 */

#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/irq.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm_runtime.h>
#include <linux/spi/spi.h>

#include <opto/supply.h>

#include "mlx75306.h"

#define MLX75306_AUTOSUSPEND_MS	1000

static void mlx75306_default_cs_delay(struct spi_delay *delay)
{
	if (delay->value)
		return;

	delay->value = MLX75306_T_CS_NS;
	delay->unit = SPI_DELAY_UNIT_NSECS;
}

static int mlx75306_setup_spi(struct spi_device *spi)
{
	int ret;

	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, MLX75306_MAX_SPEED_HZ);
	if (spi->max_speed_hz < MLX75306_MIN_SPEED_HZ)
		return dev_err_probe(&spi->dev, -EINVAL,
				     "spi-max-frequency is %u Hz, the chip needs at least 1 MHz\n",
				     spi->max_speed_hz);

	spi->mode |= SPI_MODE_3;
	spi->bits_per_word = 8;
	/* Behind another device's message, a read-out is sent by the controller's thread. */
	spi->rt = true;
	mlx75306_default_cs_delay(&spi->cs_inactive);

	/*
	 * Software takes longer than this between chip select and clock anyway,
	 * and 32-bit ARM would round each delay up to a microsecond.
	 */
	if (spi->controller->set_cs_timing) {
		mlx75306_default_cs_delay(&spi->cs_setup);
		mlx75306_default_cs_delay(&spi->cs_hold);
	}

	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(&spi->dev, ret, "cannot set SPI mode 3\n");

	return 0;
}

static int mlx75306_setup_irq(struct mlx75306_state *st)
{
	struct device *dev = &st->spi->dev;
	unsigned long edge = IRQF_TRIGGER_RISING;
	int irq = st->spi->irq, ret;

	if (irq <= 0)
		return 0;

	/*
	 * FrameReady stays high until the read-out, so a level would storm.
	 * It falls only behind an inverter.
	 */
	if (irq_get_trigger_type(irq) == IRQ_TYPE_EDGE_FALLING)
		edge = IRQF_TRIGGER_FALLING;

	ret = devm_request_any_context_irq(dev, irq, mlx75306_frame_ready, edge, "mlx75306", st);
	if (ret < 0)
		return dev_err_probe(dev, ret, "cannot get the FrameReady interrupt\n");

	return 0;
}

/* The supply stays on, so the chip saves power by sleeping. */
static void mlx75306_stop(void *data)
{
	struct mlx75306_state *st = data;

	guard(mutex)(&st->lock);

	mlx75306_sleep(st);
	st->suspended = true;
	st->in_step = false;
}

static int mlx75306_identify(struct mlx75306_state *st)
{
	struct device *dev = &st->spi->dev;
	int ret;

	guard(mutex)(&st->lock);

	ret = mlx75306_reset(st);
	if (ret == -ENODEV && mlx75306_is_silent(st->rx, MLX75306_CMD_LEN))
		return dev_err_probe(dev, ret,
				     "no chip answers, MISO reads all %s: check the wiring of MISO, MOSI, SCLK, chip select and supply\n",
				     st->rx[0] ? "ones" : "zeros");
	if (ret == -ENODEV)
		return dev_err_probe(dev, ret,
				     "the answer %3ph is not an MLX75306's: check the wiring, or lower spi-max-frequency\n",
				     st->rx);
	if (ret)
		return dev_err_probe(dev, ret, "SPI transfer failed\n");

	return 0;
}

static void mlx75306_remove_debugfs(void *dir)
{
	debugfs_remove(dir);
}

/* The IIO core makes a directory only for chips that have registers. */
static int mlx75306_setup_debugfs(struct mlx75306_state *st)
{
	struct device *dev = &st->spi->dev;
	struct dentry *dir, *lost, *tolerated;
	char name[32];
	int fault;

	snprintf(name, sizeof(name), "mlx75306-%s", dev_name(dev));
	dir = debugfs_create_dir(name, NULL);
	debugfs_create_u32("resets", 0444, dir, &st->resets);
	debugfs_create_u32("missed_interrupts", 0444, dir, &st->missed_irqs);

	lost = debugfs_create_dir("lost", dir);
	for (fault = MLX75306_OK + 1; fault < MLX75306_NUM_FAULTS; fault++)
		debugfs_create_u32(mlx75306_fault_info(fault)->name, 0444, lost, &st->lost[fault]);

	tolerated = debugfs_create_dir("tolerated", dir);
	debugfs_create_u32("adc", 0444, tolerated, &st->tolerated[MLX75306_FAULT_ADC]);
	debugfs_create_u32("zebra", 0444, tolerated, &st->tolerated[MLX75306_FAULT_ZEBRA]);

	return devm_add_action_or_reset(dev, mlx75306_remove_debugfs, dir);
}

static int mlx75306_setup_pm(struct device *dev)
{
	int ret;

	ret = pm_runtime_set_active(dev);
	if (ret)
		return ret;

	pm_runtime_set_autosuspend_delay(dev, MLX75306_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_mark_last_busy(dev);

	return devm_pm_runtime_enable(dev);
}

static int mlx75306_probe(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	struct mlx75306_state *st;
	struct iio_dev *indio_dev;
	int ret;

	indio_dev = devm_iio_device_alloc(dev, sizeof(*st));
	if (!indio_dev)
		return -ENOMEM;

	indio_dev->name = "mlx75306";
	indio_dev->modes = INDIO_DIRECT_MODE;

	st = iio_priv(indio_dev);
	st->spi = spi;
	st->settings = mlx75306_default_settings();
	spin_lock_init(&st->settings_lock);
	init_waitqueue_head(&st->ready_wait);
	mutex_init(&st->lock);
	spi_set_drvdata(spi, st);

	ret = mlx75306_setup_spi(spi);
	if (ret)
		return ret;

	ret = mlx75306_setup_irq(st);
	if (ret)
		return ret;

	ret = opto_supply_enable_for_good(dev, "vdd");
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(dev, mlx75306_stop, st);
	if (ret)
		return ret;

	ret = mlx75306_identify(st);
	if (ret)
		return ret;

	ret = mlx75306_setup_pm(dev);
	if (ret)
		return ret;

	ret = mlx75306_setup_channels(dev, indio_dev);
	if (ret)
		return ret;

	ret = mlx75306_setup_buffer(dev, indio_dev);
	if (ret)
		return ret;

	ret = mlx75306_setup_debugfs(st);
	if (ret)
		return ret;

	ret = mlx75306_setup_owner(dev, indio_dev);
	if (ret)
		return ret;

	return mlx75306_register(dev, indio_dev);
}

/*
 * Neither of these fails: runtime PM would never call them again, whereas the
 * next exposure resets a chip that is out of step.
 */
static int mlx75306_runtime_suspend(struct device *dev)
{
	struct mlx75306_state *st = dev_get_drvdata(dev);

	guard(mutex)(&st->lock);
	if (!st->suspended)
		mlx75306_sleep(st);

	return 0;
}

static int mlx75306_runtime_resume(struct device *dev)
{
	struct mlx75306_state *st = dev_get_drvdata(dev);

	guard(mutex)(&st->lock);
	if (!st->suspended)
		mlx75306_wake(st);

	return 0;
}

/* The free-running thread has been frozen by now. */
static int mlx75306_suspend(struct device *dev)
{
	int ret;

	ret = pm_runtime_force_suspend(dev);
	if (ret)
		return ret;

	mlx75306_stop(dev_get_drvdata(dev));

	return 0;
}

static int mlx75306_resume(struct device *dev)
{
	struct mlx75306_state *st = dev_get_drvdata(dev);

	/* The board may have cut the chip's power, and then the chip is awake. */
	scoped_guard(mutex, &st->lock) {
		st->suspended = false;
		st->link.asleep = false;
		mlx75306_sleep(st);
	}

	return pm_runtime_force_resume(dev);
}

static const struct dev_pm_ops mlx75306_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(mlx75306_suspend, mlx75306_resume)
	RUNTIME_PM_OPS(mlx75306_runtime_suspend, mlx75306_runtime_resume, NULL)
};

static const struct of_device_id mlx75306_of_match[] = {
	{ .compatible = "melexis,mlx75306" },
	{ }
};
MODULE_DEVICE_TABLE(of, mlx75306_of_match);

static const struct spi_device_id mlx75306_ids[] = {
	{ "mlx75306" },
	{ }
};
MODULE_DEVICE_TABLE(spi, mlx75306_ids);

static struct spi_driver mlx75306_driver = {
	.driver = {
		.name = "mlx75306",
		.of_match_table = mlx75306_of_match,
		.pm = pm_ptr(&mlx75306_pm_ops),
	},
	.probe = mlx75306_probe,
	.id_table = mlx75306_ids,
};
module_spi_driver(mlx75306_driver);

MODULE_AUTHOR("The opto-drivers project");
MODULE_DESCRIPTION("Melexis MLX75306 linear optical array");
MODULE_LICENSE("GPL");
