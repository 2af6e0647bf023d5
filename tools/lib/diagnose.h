/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Why a driver has no device, from the device tree, sysfs and the kernel's log.
 */
#ifndef LIB_DIAGNOSE_H
#define LIB_DIAGNOSE_H

#include <opto/types.h>

/* Leave with "no @what found", and the cause and remedy for each of @driver's nodes. */
__noreturn void die_no_device(const char *what, const char *driver);

#endif
