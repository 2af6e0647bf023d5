// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: one exchange over SPI
 */

#include <linux/string.h>

#include <opto/spi-words.h>

#include "capture-wire.h"

#define OPTO_WIRE_BLOCKS_A_SECOND	50

/* An exchange's first transfer has the command, the gap and the reply. */
#define OPTO_WIRE_REPLY_AT	(OPTO_LINK_COMMAND_BYTES + OPTO_LINK_GAP_BYTES)
#define OPTO_WIRE_FIRST_BYTES	(OPTO_WIRE_REPLY_AT + OPTO_LINK_REPLY_BYTES)
#define OPTO_WIRE_OVERHEAD	(OPTO_WIRE_FIRST_BYTES + OPTO_LINK_CRC_BYTES)

/* No transfer only writes, since older kernels of the Raspberry Pi 5 can end those early. */
static int opto_wire_transfer(struct opto_wire *wire, u8 *block, u32 block_bytes)
{
	struct spi_transfer transfers[] = {
		{
			.tx_buf = wire->tx,
			.rx_buf = wire->rx,
			.len = OPTO_WIRE_FIRST_BYTES,
			.speed_hz = wire->hz,
		}, {
			.rx_buf = block,
			.len = block_bytes + OPTO_LINK_CRC_BYTES,
			.speed_hz = wire->hz,
		},
	};
	u8 bits = wire->spi->bits_per_word;
	int ret;

	opto_spi_swap_words(wire->tx, OPTO_LINK_COMMAND_BYTES, bits);
	ret = spi_sync_transfer(wire->spi, transfers, block_bytes ? 2 : 1);
	wire->effective_hz = transfers[0].effective_speed_hz;
	if (ret)
		return ret;

	opto_spi_swap_words(wire->rx, OPTO_WIRE_FIRST_BYTES, bits);
	if (block_bytes)
		opto_spi_swap_words(block, transfers[1].len, bits);

	return 0;
}

/**
 * opto_wire_exchange() - send a command once
 * @wire: the wires
 * @command: gets a new tag
 * @reply: the FPGA's answer
 * @block: from devm_opto_wire_alloc_block(), if @command asks for one
 *
 * Return: 0 if the FPGA has understood the command, and all that it has sent has come whole.
 * Otherwise -EBADMSG, or the controller's error.
 */
int opto_wire_exchange(struct opto_wire *wire, struct opto_link_command *command,
		       struct opto_link_reply *reply, u8 *block)
{
	u32 block_bytes = opto_link_block_bytes(command);
	int ret;

	command->tag = ++wire->tag;
	opto_link_pack(command, wire->tx);

	/* A transfer that ends early would leave an older reply or block, whose CRC is good. */
	memset(wire->rx, 0, OPTO_WIRE_FIRST_BYTES);
	if (block_bytes)
		opto_link_put32(block + block_bytes, wire->tag);

	ret = opto_wire_transfer(wire, block, block_bytes);
	if (ret)
		return ret;

	if (!opto_link_unpack(wire->rx + OPTO_WIRE_REPLY_AT, command->tag, reply))
		return -EBADMSG;
	if (reply->status == OPTO_LINK_BAD_CRC)
		return -EBADMSG;
	if (reply->status == OPTO_LINK_DONE && block_bytes &&
	    !opto_link_crc_fits(block, block_bytes))
		return -EBADMSG;

	return 0;
}

/* Return: the most bytes that one exchange may ask for at the present clock. */
u32 opto_wire_longest_block(struct opto_wire *wire)
{
	size_t longest = spi_max_transfer_size(wire->spi) - OPTO_WIRE_OVERHEAD;

	longest = min_t(size_t, longest, OPTO_WIRE_LONGEST_BLOCK);
	longest = min_t(size_t, longest, wire->hz / BITS_PER_BYTE / OPTO_WIRE_BLOCKS_A_SECOND);

	return round_down(longest, OPTO_LINK_WORD_BYTES);
}

/* Return: memory for a block at any clock, with its CRC; or NULL. */
u8 *devm_opto_wire_alloc_block(struct opto_wire *wire)
{
	return devm_kzalloc(&wire->spi->dev, OPTO_WIRE_LONGEST_BLOCK + OPTO_LINK_CRC_BYTES,
			    GFP_KERNEL);
}

static int opto_wire_setup_bus(struct spi_device *spi)
{
	size_t longest = spi_max_transfer_size(spi);
	int ret;

	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, (u32)OPTO_LINK_MAX_HZ);
	if (spi->max_speed_hz < OPTO_WIRE_MIN_HZ)
		return dev_err_probe(&spi->dev, -EINVAL,
				     "spi-max-frequency is %u Hz, and the link needs at least 1 MHz\n",
				     spi->max_speed_hz);
	if (longest < OPTO_WIRE_OVERHEAD + OPTO_WIRE_SHORTEST_BLOCK)
		return dev_err_probe(&spi->dev, -EINVAL,
				     "the SPI controller moves only %zu bytes at once\n", longest);

	/* Every part of an exchange is a multiple of four bytes. */
	spi->bits_per_word = opto_spi_longest_word(spi);
	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(&spi->dev, ret, "cannot set the SPI bus up\n");

	return 0;
}

int devm_opto_wire_init(struct opto_wire *wire, struct spi_device *spi)
{
	int ret;

	ret = opto_wire_setup_bus(spi);
	if (ret)
		return ret;

	wire->spi = spi;
	wire->hz = spi->max_speed_hz;

	/* The controller may give any of them to its DMA engine, so they share no cache line. */
	wire->tx = devm_kzalloc(&spi->dev, OPTO_WIRE_FIRST_BYTES, GFP_KERNEL);
	wire->rx = devm_kzalloc(&spi->dev, OPTO_WIRE_FIRST_BYTES, GFP_KERNEL);
	wire->pattern = devm_opto_wire_alloc_block(wire);

	return wire->tx && wire->rx && wire->pattern ? 0 : -ENOMEM;
}
