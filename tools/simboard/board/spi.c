// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulated board's SPI controller. A transfer takes its real wire time;
 * the models compute within that time, as a chip does.
 */

#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/math64.h>
#include <linux/mm.h>
#include <linux/of.h>
#include <linux/sched/task_stack.h>
#include <linux/spi/spi.h>

#include "compat.h"
#include "simboard.h"
#include "spi-kind.h"

#define SIM_SPI_MAX_LEN		4096
#define SIM_SPI_MIN_HZ		4000
#define SIM_SPI_MAX_HZ		125000000
/* As the Raspberry Pi's controller: spin through anything shorter */
#define SIM_SPI_POLL_US		30
#define SIM_SPI_COMMAND_LEN	3
#define SIM_SPI_STALL_MS	12

struct sim_spi {
	struct device *dev;
	struct sim_chip **chips;
	struct sim_spi_kind kind;
	struct hrtimer done;
	u32 setup_hz[SIM_NUM_CS];
	u32 poll_us;
	u64 model_ns;
	u8 zeros[SIM_SPI_MAX_LEN];
	u8 discard[SIM_SPI_MAX_LEN];
	/* Words of over 8 bits, in the wire's order */
	u8 mosi[SIM_SPI_MAX_LEN];
	u8 miso[SIM_SPI_MAX_LEN];
};

/* Newer kernels have an array here, whose first element this is too. */
u8 sim_spi_cs(struct spi_device *spi)
{
	return *(u8 *)&spi->chip_select;
}

static struct sim_chip *sim_spi_chip(struct spi_device *spi)
{
	struct sim_spi *bus = spi_controller_get_devdata(spi->controller);

	return bus->chips[sim_spi_cs(spi)];
}

static int sim_spi_setup(struct spi_device *spi)
{
	struct sim_spi *bus = spi_controller_get_devdata(spi->controller);

	bus->setup_hz[sim_spi_cs(spi)] = spi->max_speed_hz;

	return 0;
}

/* As the BeagleBone's controller: a device's own speed is the one at its last setup. */
static u32 sim_spi_hz(struct sim_spi *bus, struct spi_device *spi, struct spi_transfer *xfer)
{
	return xfer->speed_hz == spi->max_speed_hz ? bus->setup_hz[sim_spi_cs(spi)] :
						     xfer->speed_hz;
}

static void sim_spi_set_cs(struct spi_device *spi, bool high)
{
	struct sim_chip *chip = sim_spi_chip(spi);

	if (!chip || chip->selected == !high)
		return;

	spin_lock_irq(&chip->lock);
	chip->selected = !high;
	if (chip->powered)
		chip->ops->select(chip, !high);
	spin_unlock_irq(&chip->lock);
}

/* A real controller may hand any buffer to its DMA engine. */
bool sim_spi_dma_safe(const void *buf)
{
	return !buf || (virt_addr_valid(buf) && !object_is_on_stack(buf));
}

static void sim_spi_exchange(struct sim_chip *chip, const struct sim_wire *wire)
{
	spin_lock_irq(&chip->lock);
	if (!chip->powered)
		sim_violation(chip->name, "SPI traffic while its supply is off");
	else if (chip->selected)
		chip->ops->transfer(chip, wire);
	spin_unlock_irq(&chip->lock);

	if (sim_strikes(&chip->bus_faults.miso_low))
		memset(wire->miso, 0x00, wire->len);
	if (sim_strikes(&chip->bus_faults.miso_high))
		memset(wire->miso, 0xff, wire->len);
}

static void sim_spi_exchange_words(struct sim_spi *bus, struct sim_chip *chip,
				   struct spi_transfer *xfer, struct sim_wire wire)
{
	u8 *rx = wire.miso;

	sim_spi_copy(xfer, bus->mosi, wire.mosi, wire.len);
	memset(bus->miso, 0, wire.len);

	wire.mosi = bus->mosi;
	wire.miso = bus->miso;
	sim_spi_exchange(chip, &wire);
	sim_spi_copy(xfer, rx, bus->miso, wire.len);
}

static int sim_spi_transfer_one(struct spi_controller *ctlr, struct spi_device *spi,
				struct spi_transfer *xfer)
{
	struct sim_spi *bus = spi_controller_get_devdata(ctlr);
	u32 hz = sim_spi_clock(&bus->kind, xfer, sim_spi_hz(bus, spi, xfer));
	u64 ns = div_u64((u64)xfer->len * BITS_PER_BYTE * NSEC_PER_SEC, hz) +
		 sim_spi_gaps_ns(&bus->kind, xfer);
	struct sim_chip *chip = sim_spi_chip(spi);
	struct sim_wire wire = {
		.mosi = xfer->tx_buf ?: bus->zeros,
		.miso = xfer->rx_buf ?: bus->discard,
		.len = xfer->len,
		.mode = spi->mode & SPI_MODE_X_MASK,
		.hz = hz,
	};
	ktime_t start;

	if (xfer->len > SIM_SPI_MAX_LEN)
		return -EMSGSIZE;

	if (chip && !sim_strikes(&chip->bus_faults.spared) &&
	    sim_strikes(&chip->bus_faults.spi_error))
		return -EIO;
	if (chip && sim_strikes(&chip->bus_faults.short_transfer))
		ctlr->cur_msg->actual_length--;
	/* Before a mere command it would cost nothing. */
	if (chip && xfer->len > SIM_SPI_COMMAND_LEN && sim_strikes(&chip->bus_faults.stall))
		msleep(SIM_SPI_STALL_MS);

	start = ktime_get();
	wire.end = start + ns;

	if (!sim_spi_dma_safe(xfer->tx_buf) || !sim_spi_dma_safe(xfer->rx_buf))
		sim_violation(dev_name(&spi->dev), "a buffer is not safe for DMA");

	memset(wire.miso, 0, wire.len);
	if (chip && xfer->bits_per_word > BITS_PER_BYTE)
		sim_spi_exchange_words(bus, chip, xfer, wire);
	else if (chip)
		sim_spi_exchange(chip, &wire);

	if (ns >= (u64)bus->poll_us * NSEC_PER_USEC && !sim_mcspi_polls(&bus->kind, xfer)) {
		bus->model_ns += ktime_get() - start;
		hrtimer_start(&bus->done, wire.end, HRTIMER_MODE_ABS_HARD);
		return 1;
	}

	while (ktime_get() < wire.end)
		cpu_relax();

	return 0;
}

static enum hrtimer_restart sim_spi_done(struct hrtimer *timer)
{
	spi_finalize_current_transfer(container_of(timer, struct sim_spi, done)->kind.ctlr);

	return HRTIMER_NORESTART;
}

static size_t sim_spi_max_size(struct spi_device *spi)
{
	return SIM_SPI_MAX_LEN;
}

static int sim_spi_plug(struct sim_spi *bus)
{
	struct spi_controller *ctlr = __spi_alloc_controller(bus->dev, 0, false);
	int ret;

	if (!ctlr)
		return -ENOMEM;

	bus->kind.ctlr = ctlr;
	spi_controller_set_devdata(ctlr, bus);
	ctlr->dev.of_node = of_get_child_by_name(bus->dev->of_node, "spi");
	ctlr->bus_num = 0;
	ctlr->num_chipselect = SIM_NUM_CS;
	ctlr->mode_bits = SPI_CPOL | SPI_CPHA;
	ctlr->bits_per_word_mask = SPI_BPW_MASK(8);
	ctlr->min_speed_hz = SIM_SPI_MIN_HZ;
	ctlr->max_speed_hz = SIM_SPI_MAX_HZ;
	ctlr->max_transfer_size = sim_spi_max_size;
	ctlr->setup = sim_spi_setup;
	ctlr->set_cs = sim_spi_set_cs;
	ctlr->transfer_one = sim_spi_transfer_one;

	ret = spi_register_controller(ctlr);
	if (ret) {
		spi_controller_put(ctlr);
		bus->kind.ctlr = NULL;
	}

	return ret;
}

/* As when an overlay is removed and loaded: every device goes, and comes anew. */
static int sim_spi_replug(void *data, u64 unused)
{
	struct sim_spi *bus = data;

	if (bus->kind.ctlr)
		spi_unregister_controller(bus->kind.ctlr);

	return sim_spi_plug(bus);
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_spi_replug_fops, NULL, sim_spi_replug, "%llu\n");

int sim_spi_register(struct device *dev, struct sim_chip **chips)
{
	struct sim_spi *bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	struct dentry *dir;

	if (!bus)
		return -ENOMEM;

	bus->dev = dev;
	bus->chips = chips;
	bus->poll_us = SIM_SPI_POLL_US;
	hrtimer_setup(&bus->done, sim_spi_done, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);

	dir = debugfs_create_dir("spi", sim_debugfs);
	sim_spi_kind_expose(&bus->kind, dir);
	debugfs_create_u32("poll_us", 0644, dir, &bus->poll_us);
	debugfs_create_u64("model_ns", 0444, dir, &bus->model_ns);
	debugfs_create_file_unsafe("replug", 0200, dir, bus, &sim_spi_replug_fops);

	return sim_spi_plug(bus);
}
