# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_MAX6951) += max6951.o
max6951-y := max6951-core.o max6951-display.o max6951-leds.o max6951-owner.o max6951-sysfs.o
