// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: commands over SPI
 */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/regmap.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include <opto/frame.h>

#include "capture-link.h"

#define OPTO_LINK_MIN_HZ		1000000
#define OPTO_LINK_TRIES			16
/* The tries are spread out, so that they outlast a burst of interference. */
#define OPTO_LINK_RETRY_US		1000

#define OPTO_LINK_SHORTEST_BLOCK	64
/* A longer block would gain under a per cent, and hold up every other user of the bus. */
#define OPTO_LINK_LONGEST_BLOCK		SZ_32K
#define OPTO_LINK_BLOCKS_A_SECOND	50

/* Where the reply and the block lie in what follows a command */
#define OPTO_LINK_REPLY_AT		OPTO_LINK_GAP_BYTES
#define OPTO_LINK_BLOCK_AT		(OPTO_LINK_REPLY_AT + OPTO_LINK_REPLY_BYTES)
#define OPTO_LINK_OVERHEAD \
	(OPTO_LINK_COMMAND_BYTES + OPTO_LINK_BLOCK_AT + OPTO_LINK_CRC_BYTES)

static int opto_link_transfer(struct opto_link *link, u32 block_bytes)
{
	struct spi_transfer transfers[] = {
		{ .tx_buf = link->tx, .len = OPTO_LINK_COMMAND_BYTES },
		{ .rx_buf = link->rx, .len = OPTO_LINK_BLOCK_AT },
	};

	if (block_bytes)
		transfers[1].len += block_bytes + OPTO_LINK_CRC_BYTES;

	return spi_sync_transfer(link->spi, transfers, ARRAY_SIZE(transfers));
}

static int opto_link_judge(struct opto_link *link, const struct opto_link_reply *reply)
{
	struct device *dev = &link->spi->dev;

	if (reply->version != OPTO_LINK_VERSION) {
		dev_err_ratelimited(dev, "the FPGA's bridge is version %u, and this driver knows only %u\n",
				    reply->version, OPTO_LINK_VERSION);
		return -EPROTO;
	}

	switch (reply->status) {
	case OPTO_LINK_DONE:
		return 0;
	case OPTO_LINK_BAD_CRC:
		return -EAGAIN;
	case OPTO_LINK_CLOSED:
		dev_err_ratelimited(dev, "the FPGA has been loaded anew, or has lost its clock\n");
		return -ECONNRESET;
	case OPTO_LINK_TIMED_OUT:
		dev_err_ratelimited(dev, "the FPGA has stopped the sensor, since this host was silent for %u ms\n",
				    OPTO_LINK_SILENCE_MS);
		return -ECONNRESET;
	default:
		dev_err_ratelimited(dev, "the FPGA has refused a command\n");
		return -EPROTO;
	}
}

/* Send @command once. Return: 0, -EAGAIN if it may do better next time, or another error. */
static int opto_link_exchange(struct opto_link *link, struct opto_link_command *command,
			      struct opto_link_reply *reply)
{
	u32 block_bytes = command->operation == OPTO_LINK_FETCH ? command->argument : 0;
	int ret;

	command->tag = ++link->tag;
	opto_link_pack(command, link->tx);

	/* A transfer that ends early would leave an older block, whose CRC is good. */
	memset(link->rx, 0, OPTO_LINK_BLOCK_AT);
	opto_link_put32(link->rx + OPTO_LINK_BLOCK_AT + block_bytes, link->tag);

	ret = opto_link_transfer(link, block_bytes);
	if (ret) {
		dev_warn_ratelimited(&link->spi->dev, "a transfer failed: %pe\n", ERR_PTR(ret));
		return -EAGAIN;
	}

	if (!opto_link_unpack(link->rx + OPTO_LINK_REPLY_AT, command->tag, reply))
		return -EAGAIN;

	ret = opto_link_judge(link, reply);
	if (ret)
		return ret;

	if (block_bytes && !opto_link_crc_fits(link->rx + OPTO_LINK_BLOCK_AT, block_bytes))
		return -EAGAIN;

	return 0;
}

static u32 opto_link_halve(u32 block)
{
	return max_t(u32, round_down(block / 2, OPTO_LINK_WORD_BYTES), OPTO_LINK_SHORTEST_BLOCK);
}

/* A FETCH that has to be repeated gets shorter, since a noisy link spoils every long one. */
static int opto_link_send(struct opto_link *link, struct opto_link_command *command,
			  struct opto_link_reply *reply)
{
	struct device *dev = &link->spi->dev;
	unsigned int tries;
	int ret;

	lockdep_assert_held(&link->lock);

	for (tries = 1; tries <= OPTO_LINK_TRIES; tries++) {
		ret = opto_link_exchange(link, command, reply);
		if (!ret && tries > 1)
			dev_warn_ratelimited(dev, "a command took %u tries: shorten the wires, or lower spi-max-frequency\n",
					     tries);
		if (ret != -EAGAIN)
			return ret;

		if (command->operation == OPTO_LINK_FETCH) {
			link->block = opto_link_halve(command->argument);
			command->argument = min_t(u32, command->argument, link->block);
		}
		fsleep(OPTO_LINK_RETRY_US);
	}

	dev_err_ratelimited(dev, "no FPGA answers: load its bitstream, and check the wiring and spi-max-frequency\n");

	return -EIO;
}

/* Let the FPGA take commands, and tell the rate of its sensor's clock. */
int opto_link_open(struct opto_link *link, u32 *clock_hz)
{
	struct opto_link_command command = { .operation = OPTO_LINK_OPEN };
	struct opto_link_reply reply;
	int ret;

	guard(mutex)(&link->lock);

	ret = opto_link_send(link, &command, &reply);
	if (ret)
		return ret;

	link->block = link->longest_block;
	*clock_hz = reply.value;

	return 0;
}

/**
 * opto_link_fetch() - copy one block of the stream from the FPGA's ring
 * @link: the link
 * @position: where the block starts
 * @most: its greatest length, in whole words of the link and not past the ring's head
 * @to: has room for @link->longest_block
 *
 * Return: the block's length, or an error.
 */
int opto_link_fetch(struct opto_link *link, u32 position, u32 most, void *to)
{
	struct opto_link_command command = { .operation = OPTO_LINK_FETCH, .value = position };
	struct opto_link_reply reply;
	u32 longer;
	int ret;

	guard(mutex)(&link->lock);

	command.argument = min(most, link->block);
	ret = opto_link_send(link, &command, &reply);
	if (ret)
		return ret;

	memcpy(to, link->rx + OPTO_LINK_BLOCK_AT, command.argument);

	longer = round_up(link->block + link->block / 4, OPTO_LINK_WORD_BYTES);
	link->block = min(longer, link->longest_block);

	return command.argument;
}

/* Free the ring up to @position, and tell how far the stream has come. */
int opto_link_acknowledge(struct opto_link *link, u32 position, u32 *head)
{
	struct opto_link_command command = {
		.operation = OPTO_LINK_ACKNOWLEDGE,
		.value = position,
	};
	struct opto_link_reply reply;
	int ret;

	guard(mutex)(&link->lock);

	ret = opto_link_send(link, &command, &reply);
	if (ret)
		return ret;

	*head = reply.head;

	return 0;
}

static int opto_link_read(void *link, unsigned int reg, unsigned int *value)
{
	struct opto_link_command command = { .operation = OPTO_LINK_READ, .argument = reg };
	struct opto_link_reply reply;
	int ret;

	ret = opto_link_send(link, &command, &reply);
	if (ret)
		return ret;

	*value = reply.value;

	return 0;
}

static int opto_link_write(void *link, unsigned int reg, unsigned int value)
{
	struct opto_link_command command = {
		.operation = OPTO_LINK_WRITE,
		.argument = reg,
		.value = value,
	};
	struct opto_link_reply reply;

	return opto_link_send(link, &command, &reply);
}

static void opto_link_lock(void *data)
{
	struct opto_link *link = data;

	mutex_lock(&link->lock);
}

static void opto_link_unlock(void *data)
{
	struct opto_link *link = data;

	mutex_unlock(&link->lock);
}

/* With the link's lock as the map's, a set of settings waits for one block, not for one each. */
static int opto_link_setup_regmap(struct opto_link *link)
{
	const struct regmap_config config = {
		.reg_bits = 16,
		.val_bits = 32,
		.reg_stride = sizeof(u32),
		.max_register = OPTO_LAST_REGISTER,
		.reg_read = opto_link_read,
		.reg_write = opto_link_write,
		.lock = opto_link_lock,
		.unlock = opto_link_unlock,
		.lock_arg = link,
		.can_sleep = true,
	};

	link->regmap = devm_regmap_init(&link->spi->dev, NULL, link, &config);

	return PTR_ERR_OR_ZERO(link->regmap);
}

static int opto_link_setup_bus(struct opto_link *link)
{
	struct spi_device *spi = link->spi;
	size_t longest = spi_max_transfer_size(spi);
	int ret;

	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, (u32)OPTO_LINK_MAX_HZ);
	if (spi->max_speed_hz < OPTO_LINK_MIN_HZ)
		return dev_err_probe(&spi->dev, -EINVAL,
				     "spi-max-frequency is %u Hz, and the link needs at least 1 MHz\n",
				     spi->max_speed_hz);
	if (longest < OPTO_LINK_OVERHEAD + OPTO_LINK_SHORTEST_BLOCK)
		return dev_err_probe(&spi->dev, -EINVAL,
				     "the SPI controller moves only %zu bytes at once\n", longest);

	spi->bits_per_word = 8;
	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(&spi->dev, ret, "cannot set the SPI bus up\n");

	longest = min_t(size_t, longest - OPTO_LINK_OVERHEAD, OPTO_LINK_LONGEST_BLOCK);
	longest = min_t(size_t, longest,
			spi->max_speed_hz / BITS_PER_BYTE / OPTO_LINK_BLOCKS_A_SECOND);
	link->longest_block = round_down(longest, OPTO_LINK_WORD_BYTES);

	return 0;
}

int devm_opto_link_init(struct opto_link *link, struct spi_device *spi)
{
	int ret;

	link->spi = spi;
	mutex_init(&link->lock);

	ret = opto_link_setup_bus(link);
	if (ret)
		return ret;

	/* The controller may give both to its DMA engine, so each has cache lines of its own. */
	link->tx = devm_kzalloc(&spi->dev, OPTO_LINK_COMMAND_BYTES, GFP_KERNEL);
	if (!link->tx)
		return -ENOMEM;

	link->rx = devm_kzalloc(&spi->dev, link->longest_block + OPTO_LINK_OVERHEAD, GFP_KERNEL);
	if (!link->rx)
		return -ENOMEM;

	return opto_link_setup_regmap(link);
}
