// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: a core on the CPU's bus, with a DMA channel
 */

#include <linux/clk.h>
#include <linux/export.h>
#include <linux/io.h>
#include <linux/moduleparam.h>
#include <linux/platform_device.h>
#include <linux/regmap.h>

#include "capture-dma.h"
#include "capture-driver.h"

static unsigned int max_block_mib = 4;
module_param(max_block_mib, uint, 0644);
MODULE_PARM_DESC(max_block_mib, "Half the most memory that a camera's DMA buffer takes, from its next probe on");

struct opto_mmio {
	void __iomem *regs;
	struct opto_dma dma;
};

static int opto_mmio_read(void *data, unsigned int reg, unsigned int *value)
{
	struct opto_mmio *glue = data;

	*value = readl(glue->regs + reg);

	return 0;
}

static int opto_mmio_write(void *data, unsigned int reg, unsigned int value)
{
	struct opto_mmio *glue = data;

	writel(value, glue->regs + reg);

	return 0;
}

/*
 * devm_regmap_init_mmio() needs an option that a module from outside the tree cannot
 * select, and in Linux 6.12 it leaks its context when it fails.
 */
static const struct regmap_config opto_mmio_regmap = {
	.reg_bits = 32,
	.val_bits = 32,
	.reg_stride = sizeof(u32),
	.max_register = OPTO_LAST_REGISTER,
	.reg_read = opto_mmio_read,
	.reg_write = opto_mmio_write,
	.fast_io = true,
};

static void opto_mmio_prepare_stream(void *data, struct opto_block_buffer *blocks, u32 frame_bytes)
{
	struct opto_mmio *glue = data;

	opto_dma_start(&glue->dma, blocks, frame_bytes);
}

static void opto_mmio_unprepare_stream(void *data)
{
	struct opto_mmio *glue = data;

	opto_dma_stop(&glue->dma);
}

static void opto_mmio_made_room(void *data)
{
	struct opto_mmio *glue = data;

	opto_dma_refill(&glue->dma);
}

static int opto_mmio_enable_clocks(struct device *dev, struct opto_bus *bus)
{
	struct clk *clk;

	clk = devm_clk_get_optional_enabled(dev, "bus");
	if (IS_ERR(clk))
		return dev_err_probe(dev, PTR_ERR(clk), "cannot enable the bus's clock\n");

	clk = devm_clk_get_enabled(dev, "sensor");
	if (IS_ERR(clk))
		return dev_err_probe(dev, PTR_ERR(clk), "cannot enable the sensor's clock\n");

	bus->clock_hz = min_t(unsigned long, clk_get_rate(clk), U32_MAX);

	return 0;
}

int opto_mmio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	const struct opto_driver *driver =
		container_of(dev->driver, struct opto_driver, platform.driver);
	struct opto_bus bus = {
		.most_buffered = 2 * clamp(READ_ONCE(max_block_mib), 1U, 512U) * SZ_1M,
		.prepare_stream = opto_mmio_prepare_stream,
		.unprepare_stream = opto_mmio_unprepare_stream,
		.made_room = opto_mmio_made_room,
	};
	struct opto_mmio *glue;
	int ret;

	glue = devm_kzalloc(dev, sizeof(*glue), GFP_KERNEL);
	if (!glue)
		return -ENOMEM;

	glue->regs = devm_platform_ioremap_resource(pdev, 0);
	if (IS_ERR(glue->regs))
		return PTR_ERR(glue->regs);

	bus.regmap = devm_regmap_init(dev, NULL, glue, &opto_mmio_regmap);
	if (IS_ERR(bus.regmap))
		return PTR_ERR(bus.regmap);

	ret = opto_mmio_enable_clocks(dev, &bus);
	if (ret)
		return ret;

	ret = devm_opto_dma_init(dev, &glue->dma);
	if (ret)
		return ret;

	bus.dma_dev = dmaengine_get_dma_device(glue->dma.chan);
	bus.longest_block = glue->dma.longest_transfer;
	bus.data = glue;

	return devm_opto_capture_register(dev, driver->sensor, &bus);
}
EXPORT_SYMBOL_GPL(opto_mmio_probe);

void opto_mmio_shutdown(struct platform_device *pdev)
{
	opto_capture_shutdown(&pdev->dev);
}
EXPORT_SYMBOL_GPL(opto_mmio_shutdown);
