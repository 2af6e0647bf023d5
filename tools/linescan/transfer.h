/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What went over the bus while the chip was selected, and how to recognise it.
 */
#ifndef LINESCAN_TRANSFER_H
#define LINESCAN_TRANSFER_H

#include <opto/mlx75306-frame.h>

struct transfer {
	/* The line of the file where the transfer starts */
	unsigned long line;
	/* Only the first MLX75306_FRAME_MAX_LEN bytes are kept. */
	unsigned int len;
	u8 miso[MLX75306_FRAME_MAX_LEN];
	/* The command on MOSI, if @has_command */
	u8 command[MLX75306_CMD_LEN];
	bool has_command;
	/* The trace starts or ends within this transfer. */
	bool cut;
};

typedef void (*transfer_fn)(const struct transfer *transfer, void *data);

/* Return: the resolution that the opcode @op reads out at, or 0 for any other byte. */
u8 readout_bits(u8 op);
bool is_exposure_op(u8 op);
/* Whether @op starts one of the commands that are only three bytes long */
bool is_short_op(u8 op);
/* Whether the three bytes at @mosi are those of a probe that is not connected */
bool is_idle_line(const u8 *mosi);

/* Whether @len bytes are a read-out at @bits that arrived right, whatever its test levels */
bool is_intact(const u8 *miso, unsigned int len, u8 bits);
/* The length at @bits of the read-out that starts at @miso, by its echo of the window */
unsigned int readout_length(const u8 *miso, u8 bits);
/* Return: the length of the intact read-out that starts these @len bytes, or 0. */
unsigned int intact_length(const u8 *miso, unsigned int len);
/* Return: where the first intact read-out in these @len bytes starts, or -1. */
int find_intact(const u8 *miso, unsigned int len);

#endif
