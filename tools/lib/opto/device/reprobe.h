/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A driver's probe fails for a chip that has no power yet, and the kernel never tries again.
 */
#ifndef LIBOPTO_DEVICE_REPROBE_H
#define LIBOPTO_DEVICE_REPROBE_H

/* Have @driver try each SPI device of its name that has no driver, if this user may ask that. */
void reprobe_spi_devices(const char *driver);

#endif
