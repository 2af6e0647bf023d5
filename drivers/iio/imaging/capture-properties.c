// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the device tree's numbers
 */

#include <linux/device.h>
#include <linux/export.h>
#include <linux/property.h>

#include "capture.h"

/* Read an optional property, which must be from @lo to @hi; so must its default in @value. */
int opto_read_property(struct device *dev, const char *name, u32 *value, u32 lo, u32 hi)
{
	if ((device_property_present(dev, name) && device_property_read_u32(dev, name, value)) ||
	    *value < lo || *value > hi)
		return dev_err_probe(dev, -EINVAL, "the device tree needs %s, from %u to %u\n",
				     name, lo, hi);

	return 0;
}
EXPORT_SYMBOL_GPL(opto_read_property);
