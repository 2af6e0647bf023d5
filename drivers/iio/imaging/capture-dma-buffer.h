/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef OPTO_CAPTURE_DMA_BUFFER_H
#define OPTO_CAPTURE_DMA_BUFFER_H

struct device;
struct iio_buffer;
struct iio_dev;

int devm_opto_register_with_dma_buffer(struct device *dev, struct iio_dev *indio_dev);

/* What a reader gets once it has had all the data, or 0 */
void opto_dma_buffer_set_error(struct iio_buffer *buffer, int error);
int opto_dma_buffer_error(struct iio_buffer *buffer);

#endif
