// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SPI controller of the simulated board's cameras, if the device tree has one. It hands
 * each message to the host, which shifts it through the pins of a whole FPGA design. That
 * takes much longer than a wire would.
 */

#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/io.h>
#include <linux/of.h>
#include <linux/random.h>
#include <linux/spi/spi.h>

#include "compat.h"
#include "mailbox.h"
#include "simboard.h"
#include "spi-kind.h"

/* As the Raspberry Pi's controller */
#define SIM_CAMERA_MAX_LEN	65532
#define SIM_CAMERA_MAX_HZ	125000000
#define SIM_CAMERA_FIRST_GPIO	2
/* The host cannot interrupt the board, so the board looks. */
#define SIM_CAMERA_POLL_NS	NSEC_PER_MSEC
#define SIM_CAMERA_POLL_US	100
/* As the Raspberry Pi's controller: spin through anything shorter */
#define SIM_CAMERA_SPIN_US	30
/* Longer pauses come only between captures, and would take minutes to simulate. */
#define SIM_CAMERA_MAX_IDLE_NS	(100 * NSEC_PER_MSEC)
#define SIM_MILLION		1000000

struct sim_camera {
	struct sim_mailbox *box;
	struct sim_wires *wires;
	u32 ready_rises;
	ktime_t idle_since;

	/* Each of the first four is the number of coming events that it strikes. */
	u32 spared, spi_error, short_transfer, lost_irq;
	/* Unless this is 0, only the messages that begin with it count for the first two. */
	u32 first_byte;
	/* Of each million bytes, so many have a wrong bit. */
	u32 mosi_error_ppm, miso_error_ppm;
};

static struct sim_camera sim_cameras[SIM_NUM_CORES];
static struct hrtimer sim_ready_poll;
static struct sim_spi_kind sim_camera_kind;
static u32 sim_camera_max_len = SIM_CAMERA_MAX_LEN;

static void sim_flip_bits(u8 *bytes, u32 len, u32 ppm)
{
	u32 i;

	for (i = 0; ppm && i < len; i++)
		if (get_random_u32() % SIM_MILLION < ppm)
			bytes[i] ^= BIT(get_random_u32() % BITS_PER_BYTE);
}

/* Return: the message's length, or an error. */
static int sim_gather_mosi(struct spi_message *msg, u8 *mosi)
{
	struct spi_transfer *xfer;
	u32 len = 0;

	list_for_each_entry(xfer, &msg->transfers, transfer_list) {
		if (xfer->len > sim_camera_max_len || len + xfer->len > SIM_WIRE_BYTES)
			return -EMSGSIZE;
		if (!sim_spi_dma_safe(xfer->tx_buf) || !sim_spi_dma_safe(xfer->rx_buf))
			sim_violation(dev_name(&msg->spi->dev), "a buffer is not safe for DMA");

		if (xfer->tx_buf)
			sim_spi_copy(xfer, mosi + len, xfer->tx_buf, xfer->len);
		else
			memset(mosi + len, 0, xfer->len);
		len += xfer->len;
	}

	return len;
}

/* What a short message does not reach keeps its old bytes. */
static void sim_scatter_miso(struct spi_message *msg, const u8 *miso, u32 len)
{
	struct spi_transfer *xfer;

	list_for_each_entry(xfer, &msg->transfers, transfer_list) {
		u32 bytes = min(xfer->len, len - msg->actual_length);

		if (xfer->rx_buf)
			sim_spi_copy(xfer, xfer->rx_buf, miso + msg->actual_length, bytes);
		msg->actual_length += bytes;
	}
}

static bool sim_host_is_done(struct sim_mailbox *box)
{
	/* The bytes are in place once the count says so. */
	return virt_load_acquire(&box->messages_done) == box->messages;
}

/*
 * The caller sleeps for the wire's time, as it would while a DMA engine works. The wait
 * for the host after that must count for nothing, so nobody else gets the CPU in it.
 */
static void sim_wait_in_lock_step(struct sim_camera *camera, const struct sim_message *message)
{
	u32 bits = message->bytes * BITS_PER_BYTE;
	u32 wire_us = div_u64((u64)bits * USEC_PER_SEC, message->hz) +
		      bits / message->word_bits * message->word_gap_ns / NSEC_PER_USEC;
	ktime_t wire_end = ktime_add_us(ktime_get(), wire_us);
	s64 wake_up_ns = 0;

	if (wire_us >= SIM_CAMERA_SPIN_US) {
		usleep_range(wire_us, wire_us + 1);
		wake_up_ns = ktime_get() - wire_end;
	}

	preempt_disable();
	while (!sim_host_is_done(camera->box))
		cpu_relax();
	camera->idle_since = ktime_get() - wake_up_ns;
	preempt_enable();
}

static void sim_exchange(struct sim_camera *camera, const struct sim_message *message)
{
	struct sim_mailbox *box = camera->box;
	bool lock_step = READ_ONCE(box->lock_step);
	s64 idle_ns = min_t(s64, ktime_get() - camera->idle_since, SIM_CAMERA_MAX_IDLE_NS);

	box->message = *message;
	box->message.idle_ns = lock_step ? idle_ns : 0;
	/* The host reads the message once it sees the count. */
	virt_store_release(&box->messages, box->messages + 1);

	if (lock_step)
		sim_wait_in_lock_step(camera, message);

	while (!sim_host_is_done(box))
		usleep_range(SIM_CAMERA_POLL_US, 2 * SIM_CAMERA_POLL_US);
}

/* A message goes at one clock, and its transfers' gaps are spread evenly over all its words. */
static struct sim_message sim_describe(struct spi_message *msg)
{
	struct sim_message message = { };
	struct spi_transfer *xfer;
	u32 gaps_ns = 0, words = 0;

	list_for_each_entry(xfer, &msg->transfers, transfer_list) {
		message.hz = sim_spi_clock(&sim_camera_kind, xfer, xfer->speed_hz);
		message.word_bits = xfer->bits_per_word;
		gaps_ns += sim_spi_gaps_ns(&sim_camera_kind, xfer);
		words += xfer->len * BITS_PER_BYTE / xfer->bits_per_word;
	}
	message.word_gap_ns = DIV_ROUND_UP(gaps_ns, max(words, 1U));

	return message;
}

static int sim_camera_message(struct sim_camera *camera, struct spi_message *msg)
{
	struct sim_message message = sim_describe(msg);
	struct sim_wires *wires = camera->wires;
	int len;

	if (msg->spi->mode & SPI_MODE_X_MASK)
		sim_violation(dev_name(&msg->spi->dev), "the FPGA takes only SPI mode 0");

	len = sim_gather_mosi(msg, wires->mosi);
	if (len < 0)
		return len;

	if ((!camera->first_byte || camera->first_byte == wires->mosi[0]) &&
	    !sim_strikes(&camera->spared) && sim_strikes(&camera->spi_error))
		return -EIO;
	if (sim_strikes(&camera->short_transfer))
		len = get_random_u32() % len;

	sim_flip_bits(wires->mosi, len, READ_ONCE(camera->mosi_error_ppm));
	message.bytes = len;
	sim_exchange(camera, &message);
	sim_flip_bits(wires->miso, len, READ_ONCE(camera->miso_error_ppm));
	sim_scatter_miso(msg, wires->miso, len);

	return 0;
}

static int sim_camera_transfer(struct spi_controller *ctlr, struct spi_message *msg)
{
	msg->status = sim_camera_message(&sim_cameras[sim_spi_cs(msg->spi)], msg);
	spi_finalize_current_message(ctlr);

	return 0;
}

static size_t sim_camera_max_size(struct spi_device *spi)
{
	return sim_camera_max_len;
}

static enum hrtimer_restart sim_poll_ready_lines(struct hrtimer *timer)
{
	int i;

	for (i = 0; i < SIM_NUM_CORES; i++) {
		struct sim_camera *camera = &sim_cameras[i];
		u32 rises = READ_ONCE(camera->box->ready_rises);

		if (rises == camera->ready_rises)
			continue;

		camera->ready_rises = rises;
		sim_gpio_drive(SIM_CAMERA_FIRST_GPIO + i, true, !sim_strikes(&camera->lost_irq));
		sim_gpio_drive(SIM_CAMERA_FIRST_GPIO + i, false, true);
	}

	hrtimer_forward_now(timer, SIM_CAMERA_POLL_NS);

	return HRTIMER_RESTART;
}

static int sim_camera_plug(struct device *dev)
{
	struct spi_controller *ctlr = __spi_alloc_controller(dev, 0, false);
	int ret;

	if (!ctlr)
		return -ENOMEM;

	ctlr->dev.of_node = of_get_child_by_name(dev->of_node, "camera-spi");
	ctlr->bus_num = 1;
	ctlr->num_chipselect = SIM_NUM_CORES;
	ctlr->mode_bits = SPI_CPOL | SPI_CPHA;
	ctlr->bits_per_word_mask = SPI_BPW_MASK(8);
	ctlr->max_speed_hz = SIM_CAMERA_MAX_HZ;
	ctlr->max_transfer_size = sim_camera_max_size;
	ctlr->transfer_one_message = sim_camera_transfer;

	ret = spi_register_controller(ctlr);
	if (ret) {
		spi_controller_put(ctlr);
		return ret;
	}

	sim_camera_kind.ctlr = ctlr;

	return 0;
}

static int sim_camera_replug(void *dev, u64 unused)
{
	if (sim_camera_kind.ctlr)
		spi_unregister_controller(sim_camera_kind.ctlr);
	sim_camera_kind.ctlr = NULL;

	return sim_camera_plug(dev);
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_camera_replug_fops, NULL, sim_camera_replug, "%llu\n");

static void sim_expose_faults(struct sim_camera *camera, struct dentry *faults)
{
	debugfs_create_u32("spared", 0644, faults, &camera->spared);
	debugfs_create_u32("spi_error", 0644, faults, &camera->spi_error);
	debugfs_create_u32("first_byte", 0644, faults, &camera->first_byte);
	debugfs_create_u32("short_transfer", 0644, faults, &camera->short_transfer);
	debugfs_create_u32("lost_irq", 0644, faults, &camera->lost_irq);
	debugfs_create_u32("mosi_error_ppm", 0644, faults, &camera->mosi_error_ppm);
	debugfs_create_u32("miso_error_ppm", 0644, faults, &camera->miso_error_ppm);
	debugfs_create_u32("wire_ns", 0644, faults, &camera->box->wire_ns);
	debugfs_create_u32("reload", 0644, faults, &camera->box->reload);
	debugfs_create_u32("sdram_error", 0644, faults, &camera->box->sdram_error);
	debugfs_create_u32("unloaded", 0644, faults, &camera->box->unloaded);
	debugfs_create_u32("other_design", 0644, faults, &camera->box->other_design);
	debugfs_create_u32("lock_step", 0644, faults->d_parent, &camera->box->lock_step);
	debugfs_create_u32("last_hz", 0444, faults->d_parent, &camera->box->message.hz);
	debugfs_create_u32("last_word_bits", 0444, faults->d_parent,
			   &camera->box->message.word_bits);
	debugfs_create_u32("time_us", 0444, faults->d_parent, &camera->box->time_us);
}

int sim_camera_spi_register(struct device *dev, struct sim_mailbox **boxes,
			    struct dentry **faults)
{
	struct device_node *node = of_get_child_by_name(dev->of_node, "camera-spi");
	struct sim_wires *wires;
	struct dentry *dir;
	int i;

	if (!node)
		return 0;
	of_node_put(node);

	wires = memremap(SIM_FPGA_BASE + SIM_WIRES_OFFSET, SIM_NUM_CORES * sizeof(*wires),
			 MEMREMAP_WB);
	if (!wires)
		return -ENOMEM;

	for (i = 0; i < SIM_NUM_CORES; i++) {
		sim_cameras[i].box = boxes[i];
		sim_cameras[i].wires = &wires[i];
		sim_expose_faults(&sim_cameras[i], faults[i]);
	}

	dir = debugfs_create_dir("camera_spi", sim_debugfs);
	sim_spi_kind_expose(&sim_camera_kind, dir);
	debugfs_create_u32("max_transfer", 0644, dir, &sim_camera_max_len);
	debugfs_create_file_unsafe("replug", 0200, dir, dev, &sim_camera_replug_fops);

	hrtimer_setup(&sim_ready_poll, sim_poll_ready_lines, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	hrtimer_start(&sim_ready_poll, SIM_CAMERA_POLL_NS, HRTIMER_MODE_REL);

	return sim_camera_plug(dev);
}
