# SPDX-License-Identifier: GPL-2.0-only

subdir-ccflags-y += -I$(src)/include

obj-y += drivers/auxdisplay/
obj-y += drivers/iio/imaging/
obj-y += drivers/iio/light/
