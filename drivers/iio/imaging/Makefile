# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_KAI29050) += kai29050.o
obj-$(CONFIG_MLX75024) += mlx75024.o
obj-$(CONFIG_OPTO_CAPTURE) += opto-capture.o
opto-capture-y := capture-core.o capture-control.o capture-owner.o capture-params.o \
	capture-properties.o capture-supplies.o capture-thermometer.o capture-time.o
opto-capture-$(CONFIG_OPTO_CAPTURE_MMIO) += capture-mmio.o capture-dma.o
opto-capture-$(CONFIG_OPTO_CAPTURE_SPI) += capture-spi.o capture-drain.o capture-link.o \
	capture-training.o capture-unpack.o capture-wire.o
