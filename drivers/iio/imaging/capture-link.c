// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: commands over SPI
 */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/log2.h>
#include <linux/regmap.h>

#include <opto/frame.h>

#include "capture-link.h"

/* The tries are spread out, so that they outlast a burst of interference. */
#define OPTO_LINK_RETRY_US	1000
/* After so many failures in a row, the FPGA's watchdog has surely ended the capture. */
#define OPTO_LINK_PATIENCE	(OPTO_LINK_SILENCE_MS * USEC_PER_MSEC / OPTO_LINK_RETRY_US)
/* Each command gets these tries, also on a link that has used up all patience. */
#define OPTO_LINK_LEAST_TRIES	16

/* Errors mount if over one command in 17 has them, and eight more than that have. */
#define OPTO_LINK_TROUBLE	16
#define OPTO_LINK_TOLERANCE	(8 * OPTO_LINK_TROUBLE)
/* Errors that two steps down do not cure are not the clock's, and get ever less attention. */
#define OPTO_LINK_MOST_CAUTION	2U
#define OPTO_LINK_MOST_SETBACKS	8U

static int opto_link_judge(struct opto_link *link, const struct opto_link_reply *reply)
{
	if (reply->version != OPTO_LINK_VERSION) {
		dev_err_ratelimited(link->dev, "the FPGA's bridge is version %u, and this driver knows only %u: %s\n",
				    reply->version, OPTO_LINK_VERSION,
				    reply->version < OPTO_LINK_VERSION ?
				    "build the bitstream anew" : "update the driver");
		return -EPROTO;
	}

	switch (reply->status) {
	case OPTO_LINK_DONE:
		return 0;
	case OPTO_LINK_CLOSED:
		dev_err_ratelimited(link->dev, "the FPGA has been loaded anew, or has lost its clock\n");
		return -ECONNRESET;
	case OPTO_LINK_TIMED_OUT:
		dev_err_ratelimited(link->dev, "the FPGA has stopped the sensor, since it heard nothing from this host for %u ms\n",
				    OPTO_LINK_SILENCE_MS);
		return -ECONNRESET;
	default:
		dev_err_ratelimited(link->dev, "the FPGA has refused a command\n");
		return -EPROTO;
	}
}

static void opto_link_train(struct opto_link *link)
{
	opto_wire_train(&link->wire, min(link->setbacks, OPTO_LINK_MOST_CAUTION));
	link->block = min(link->block, opto_wire_longest_block(&link->wire));
}

/* A command has come through at its @tries-th try. A burst thus counts once, however long. */
static void opto_link_count_trouble(struct opto_link *link, unsigned int tries)
{
	if (tries == 1) {
		if (link->trouble)
			link->trouble--;
		return;
	}

	dev_warn_ratelimited(link->dev, "a command took %u tries: shorten the wires, or shield them\n",
			     tries);

	link->trouble += OPTO_LINK_TROUBLE;
	if (link->trouble < OPTO_LINK_TOLERANCE << link->setbacks)
		return;

	link->trouble = 0;
	link->setbacks = min(link->setbacks + 1, OPTO_LINK_MOST_SETBACKS);
	opto_link_train(link);
}

static u32 opto_link_halve(u32 block)
{
	return max_t(u32, round_down(block / 2, OPTO_LINK_WORD_BYTES), OPTO_WIRE_SHORTEST_BLOCK);
}

static void opto_link_prepare_retry(struct opto_link *link, struct opto_link_command *command)
{
	/* The wires may no longer carry this clock at all. */
	if (link->failures >= OPTO_LINK_LEAST_TRIES && is_power_of_2(link->failures))
		opto_link_train(link);

	/* A noisy link spoils every long block. */
	if (command->operation == OPTO_LINK_FETCH) {
		link->block = opto_link_halve(command->argument);
		command->argument = min_t(u32, command->argument, link->block);
	}

	fsleep(OPTO_LINK_RETRY_US);
}

/* A FETCH may come back with a lower argument. @block is for that operation alone. */
static int opto_link_send(struct opto_link *link, struct opto_link_command *command,
			  struct opto_link_reply *reply, u8 *block)
{
	unsigned int tries;
	int ret;

	lockdep_assert_held(&link->lock);

	for (tries = 1; ; tries++) {
		ret = opto_wire_exchange(&link->wire, command, reply, block);
		if (!ret)
			break;
		if (ret != -EBADMSG)
			dev_warn_ratelimited(link->dev, "a transfer failed: %pe\n", ERR_PTR(ret));

		if (++link->failures > OPTO_LINK_PATIENCE && tries >= OPTO_LINK_LEAST_TRIES) {
			dev_err_ratelimited(link->dev, "no FPGA answers: load its bitstream, and check the wiring\n");
			return -EIO;
		}

		opto_link_prepare_retry(link, command);
	}

	link->failures = 0;
	opto_link_count_trouble(link, tries);

	return opto_link_judge(link, reply);
}

/* Train the link's clock, let the FPGA take commands, and tell the rate of its sensor's clock. */
int opto_link_open(struct opto_link *link, u32 *clock_hz)
{
	struct opto_link_command command = { .operation = OPTO_LINK_OPEN };
	struct opto_link_reply reply;
	int ret;

	guard(mutex)(&link->lock);

	link->trouble = 0;
	link->setbacks = 0;
	link->block = OPTO_WIRE_LONGEST_BLOCK;
	opto_link_train(link);

	ret = opto_link_send(link, &command, &reply, NULL);
	if (ret)
		return ret;

	*clock_hz = reply.value;

	return 0;
}

/**
 * opto_link_fetch() - copy one block of the stream from the FPGA's ring
 * @link: the link
 * @position: where the block starts
 * @most: its greatest length, in whole words of the link and not past the ring's head
 * @block: from devm_opto_wire_alloc_block()
 *
 * Return: the block's length, or an error.
 */
int opto_link_fetch(struct opto_link *link, u32 position, u32 most, u8 *block)
{
	struct opto_link_command command = { .operation = OPTO_LINK_FETCH, .value = position };
	struct opto_link_reply reply;
	u32 longer;
	int ret;

	guard(mutex)(&link->lock);

	command.argument = min(most, link->block);
	ret = opto_link_send(link, &command, &reply, block);
	if (ret)
		return ret;

	longer = round_up(link->block + link->block / 4, OPTO_LINK_WORD_BYTES);
	link->block = min(longer, opto_wire_longest_block(&link->wire));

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

	ret = opto_link_send(link, &command, &reply, NULL);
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

	ret = opto_link_send(link, &command, &reply, NULL);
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

	return opto_link_send(link, &command, &reply, NULL);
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

	link->regmap = devm_regmap_init(link->dev, NULL, link, &config);

	return PTR_ERR_OR_ZERO(link->regmap);
}

int devm_opto_link_init(struct opto_link *link, struct spi_device *spi)
{
	int ret;

	link->dev = &spi->dev;
	mutex_init(&link->lock);

	ret = devm_opto_wire_init(&link->wire, spi);
	if (ret)
		return ret;

	return opto_link_setup_regmap(link);
}
