/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What a user must do to be let at a device.
 */
#ifndef LIBOPTO_PERMISSION_H
#define LIBOPTO_PERMISSION_H

#include <opto/types.h>

/* The group that the udev rules name */
#define OPTO_GROUP	"opto"
#define ADVICE_SIZE	256

/*
 * @ours says that this project's udev rules cover @path.
 * Return: how to become able to write to it, which may be in @text.
 */
const char *permission_advice(const char *path, bool ours, char text[ADVICE_SIZE]);

#endif
