# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_MLX75306) += mlx75306.o
mlx75306-y := mlx75306-core.o mlx75306-chip.o mlx75306-channels.o mlx75306-buffer.o
mlx75306-y += mlx75306-owner.o mlx75306-trigger.o
