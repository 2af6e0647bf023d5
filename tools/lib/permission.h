/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a user must do to be let at a device.
 */
#ifndef LIB_PERMISSION_H
#define LIB_PERMISSION_H

#include <opto/types.h>

/* The one that the udev rules name */
#define OPTO_GROUP	"opto"

/*
 * @ours says that this project's udev rules cover @path.
 * Return: how to become able to write to it, valid until the next call.
 */
const char *permission_advice(const char *path, bool ours);

#endif
