# SPDX-License-Identifier: GPL-2.0-only

subdir-ccflags-y += -I$(src)/include
# Outside the kernel's tree, no header tells the compiler of our options.
subdir-ccflags-$(CONFIG_OPTO_CAPTURE_MMIO) += -DCONFIG_OPTO_CAPTURE_MMIO=1
subdir-ccflags-$(CONFIG_OPTO_CAPTURE_SPI) += -DCONFIG_OPTO_CAPTURE_SPI=1

obj-y += drivers/auxdisplay/
obj-y += drivers/iio/imaging/
obj-y += drivers/iio/light/
