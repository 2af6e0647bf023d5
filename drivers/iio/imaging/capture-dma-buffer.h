/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef OPTO_CAPTURE_DMA_BUFFER_H
#define OPTO_CAPTURE_DMA_BUFFER_H

struct device;
struct iio_dev;

int devm_opto_register_with_dma_buffer(struct device *dev, struct iio_dev *indio_dev);

#endif
