# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_KAI29050) += kai29050.o
obj-$(CONFIG_MLX75024) += mlx75024.o
obj-$(CONFIG_OPTO_CAPTURE) += opto-capture.o
opto-capture-y := capture-core.o capture-buffer.o capture-params.o capture-supplies.o \
	capture-thermometer.o
