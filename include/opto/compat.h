/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Every difference between the supported kernels. The drivers are written
 * for the newest interface; this header supplies it on the older ones.
 */
#ifndef OPTO_COMPAT_H
#define OPTO_COMPAT_H

#include <linux/iio/iio.h>
#include <linux/version.h>

/* hex_to_bin() has had a header of its own since 6.4. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 4, 0)
#include <linux/kernel.h>
#else
#include <linux/hex.h>
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 15, 0)
/* Macros, because some stable kernels have these functions backported. */
#define iio_device_claim_direct(indio_dev) \
	(!iio_device_claim_direct_mode(indio_dev))
#define iio_device_release_direct(indio_dev) \
	iio_device_release_direct_mode(indio_dev)
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define OPTO_IMPORT_NS(ns)	MODULE_IMPORT_NS(ns)
#else
#define OPTO_IMPORT_NS(ns)	MODULE_IMPORT_NS(#ns)
#endif

#endif
