// SPDX-License-Identifier: GPL-2.0-only

#include "transfer.h"

u8 readout_bits(u8 op)
{
	switch (op) {
	case MLX75306_CMD_RO1:
		return 1;
	case MLX75306_CMD_RO2:
		return 2;
	case MLX75306_CMD_RO4:
		return 4;
	case MLX75306_CMD_RO8:
		return 8;
	default:
		return 0;
	}
}

bool is_exposure_op(u8 op)
{
	static const u8 ops[] = {
		MLX75306_CMD_SI, MLX75306_CMD_SIL, MLX75306_CMD_TZ0, MLX75306_CMD_TZ1,
		MLX75306_CMD_TZ2, MLX75306_CMD_TZ12,
	};

	return memchr(ops, op, sizeof(ops));
}

bool is_short_op(u8 op)
{
	static const u8 ops[] = {
		MLX75306_CMD_CR, MLX75306_CMD_RT, MLX75306_CMD_WT, MLX75306_CMD_SM, MLX75306_CMD_WU,
	};

	return is_exposure_op(op) || memchr(ops, op, sizeof(ops));
}

bool is_idle_line(const u8 *mosi)
{
	return mlx75306_is_silent(mosi, MLX75306_CMD_LEN);
}

bool is_intact(const u8 *miso, unsigned int len, u8 bits)
{
	struct mlx75306_frame frame;
	enum mlx75306_fault fault = mlx75306_parse(miso, len, bits, &frame);

	return !fault || mlx75306_is_analog(fault);
}

unsigned int readout_length(const u8 *miso, u8 bits)
{
	struct mlx75306_frame frame;

	mlx75306_parse_window(miso, &frame);

	return mlx75306_frame_len(bits, frame.first, frame.last);
}

unsigned int intact_length(const u8 *miso, unsigned int len)
{
	if (len < MLX75306_FRAME_MIN_LEN)
		return 0;

	for (u8 bits = 8; bits; bits /= 2) {
		unsigned int wanted = readout_length(miso, bits);

		if (wanted <= len && mlx75306_status_ok(miso, bits) &&
		    is_intact(miso, wanted, bits))
			return wanted;
	}

	return 0;
}

int find_intact(const u8 *miso, unsigned int len)
{
	for (unsigned int at = 0; at < len; at++)
		if (intact_length(miso + at, len - at))
			return at;

	return -1;
}
