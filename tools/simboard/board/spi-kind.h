/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What sets one SPI controller apart from another. Both of the board's begin as a Raspberry
 * Pi 4's, with bytes for words and no gaps, and can be made a BeagleBone's McSPI.
 */
#ifndef SIM_SPI_KIND_H
#define SIM_SPI_KIND_H

#include <linux/debugfs.h>
#include <linux/spi/spi.h>

#define SIM_MCSPI_CLOCK_HZ	48000000
#define SIM_MCSPI_DMA_BYTES	160
/* As measured on an AM62, in TI's forum */
#define SIM_MCSPI_DMA_GAP_NS	200
#define SIM_MCSPI_POLLED_GAP_NS	1100

struct sim_spi_kind {
	/* NULL while it is unplugged */
	struct spi_controller *ctlr;
	bool mcspi;
};

void sim_spi_kind_expose(struct sim_spi_kind *kind, struct dentry *dir);

/* Return: the clock that @xfer gets for @hz. McSPI's driver does not tell its caller. */
static inline u32 sim_spi_clock(const struct sim_spi_kind *kind, struct spi_transfer *xfer, u32 hz)
{
	if (kind->mcspi)
		return SIM_MCSPI_CLOCK_HZ / DIV_ROUND_UP(SIM_MCSPI_CLOCK_HZ, hz);

	xfer->effective_speed_hz = hz;

	return hz;
}

static inline bool sim_mcspi_polls(const struct sim_spi_kind *kind, const struct spi_transfer *xfer)
{
	return kind->mcspi && xfer->len < SIM_MCSPI_DMA_BYTES;
}

/* Return: the sum of the gaps after @xfer's words. */
static inline u32 sim_spi_gaps_ns(const struct sim_spi_kind *kind, const struct spi_transfer *xfer)
{
	u32 words = xfer->len * BITS_PER_BYTE / xfer->bits_per_word;

	if (sim_mcspi_polls(kind, xfer))
		return words * SIM_MCSPI_POLLED_GAP_NS;

	return kind->mcspi ? words * SIM_MCSPI_DMA_GAP_NS : 0;
}

/* A word is little-endian in this board's memory, and on the wire its highest byte is first. */
static inline void sim_spi_copy(const struct spi_transfer *xfer, u8 *to, const u8 *from, u32 len)
{
	u32 last = xfer->bits_per_word / BITS_PER_BYTE - 1, i;

	if (!last)
		memcpy(to, from, len);

	for (i = 0; last && i < (len & ~last); i++)
		to[i] = from[i ^ last];
}

#endif
