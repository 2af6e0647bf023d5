// SPDX-License-Identifier: GPL-2.0-only
/*
 * The settings of the board's SPI controllers. A replug takes the words back to bytes.
 */

#include "spi-kind.h"

static int sim_set_longest_word(void *data, u64 bits)
{
	struct sim_spi_kind *kind = data;

	if (!kind->ctlr || (bits != 8 && bits != 16 && bits != 32))
		return -EINVAL;

	kind->ctlr->bits_per_word_mask = SPI_BPW_MASK(8) | SPI_BPW_MASK(min_t(u32, bits, 16)) |
					 SPI_BPW_MASK(bits);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_longest_word_fops, NULL, sim_set_longest_word, "%llu\n");

void sim_spi_kind_expose(struct sim_spi_kind *kind, struct dentry *dir)
{
	debugfs_create_file_unsafe("longest_word", 0200, dir, kind, &sim_longest_word_fops);
	debugfs_create_bool("mcspi", 0644, dir, &kind->mcspi);
}
