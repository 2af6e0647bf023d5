/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A stream of bytes in an SPI controller's longest words. Some controllers pause after each
 * word: the BeagleBone's for about 200 ns, and for 1.1 us in a transfer that it polls through.
 */
#ifndef OPTO_SPI_WORDS_H
#define OPTO_SPI_WORDS_H

#include <linux/spi/spi.h>

/* Return: 32, 16 or 8. */
static inline u8 opto_spi_longest_word(struct spi_device *spi)
{
	if (spi_is_bpw_supported(spi, 32))
		return 32;

	return spi_is_bpw_supported(spi, 16) ? 16 : 8;
}

/* Turn @len bytes in the wire's order into a controller's words of @bits, or those back. */
static inline void opto_spi_swap_words(void *buf, size_t len, u8 bits)
{
	size_t i;

	for (i = 0; bits == 32 && i < len / sizeof(u32); i++)
		be32_to_cpus((u32 *)buf + i);
	for (i = 0; bits == 16 && i < len / sizeof(u16); i++)
		be16_to_cpus((u16 *)buf + i);
}

#endif
