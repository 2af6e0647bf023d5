/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Why a driver has no device, from the device tree, sysfs and the kernel's log.
 */
#ifndef LIBOPTO_DIAGNOSE_H
#define LIBOPTO_DIAGNOSE_H

#include <lib/opto/base/context.h>

/*
 * Return: the error "no @what found", with the cause and the remedy for @driver's node.
 * Where it has several nodes, the causes for all but the last come as warnings.
 */
int diagnose_no_device(struct context *ctx, const char *what, const char *driver);

#endif
